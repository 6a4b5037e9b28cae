;; Symbolic algebra: expanding products of sums, with quasiquote, equal? and association lists.
(import (scheme base) (scheme cxr) (scheme write))

(define (sum? e) (and (pair? e) (eq? (car e) '+)))
(define (product? e) (and (pair? e) (eq? (car e) '*)))

(define (multiply a b)
  (cond ((sum? a) `(+ ,(multiply (cadr a) b) ,(multiply (caddr a) b)))
        ((sum? b) `(+ ,(multiply a (cadr b)) ,(multiply a (caddr b))))
        (else `(* ,a ,b))))

(define (expand-out e)
  (cond ((sum? e) `(+ ,@(map expand-out (cdr e))))
        ((product? e) (multiply (expand-out (cadr e)) (expand-out (caddr e))))
        (else e)))

(define (powers e)
  (if (product? e)
      (map + (powers (cadr e)) (powers (caddr e)))
      (map (lambda (name) (if (eq? name e) 1 0)) '(x y z))))

(define (collect e terms)
  (if (sum? e)
      (collect (cadr e) (collect (caddr e) terms))
      (let* ((key (powers e)) (known (assoc key terms)))
        (cond (known (set-cdr! known (+ (cdr known) 1)) terms)
              (else (cons (cons key 1) terms))))))

(define (power e n) (if (= n 1) e `(* ,e ,(power e (- n 1)))))

(display (do ((round 0 (+ round 1))
              (terms '() (collect (expand-out (power '(+ x (+ y z)) 8)) '())))
             ((= round 20) (assoc '(3 3 2) terms))))
