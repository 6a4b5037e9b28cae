;; A large tree of pairs that stays alive while each pass rewrites it into a new one.
(import (scheme base) (scheme cxr) (scheme write))

(define (grow depth seed)
  (if (= depth 0)
      (if (even? seed) 'x (modulo seed 7))
      (list (if (= 0 (modulo seed 3)) 'sum 'product)
            (grow (- depth 1) (+ seed seed 1))
            (grow (- depth 1) (+ seed 5)))))

(define (rewrite term)
  (cond ((not (pair? term)) (if (eq? term 'x) 'y (if (eq? term 'y) 'x term)))
        ((eq? (car term) 'sum) (cons 'product (rewrite-each (reverse (cdr term)))))
        (else (cons 'sum (rewrite-each (cdr term))))))

(define (rewrite-each terms)
  (if (null? terms) '() (cons (rewrite (car terms)) (rewrite-each (cdr terms)))))

(define (weight term)
  (cond ((pair? term) (+ (weight (cadr term)) (weight (caddr term))))
        ((number? term) term)
        (else 1)))

(display (do ((pass 0 (+ pass 1))
              (tree (grow 19 1) (rewrite tree)))
             ((= pass 12) (weight tree))))
