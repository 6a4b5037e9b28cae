;; An interpreter that first turns its program into closures, with environments as linked vectors.
(import (scheme base) (scheme cxr) (scheme write))

(define (position name names index)
  (cond ((null? names) #f)
        ((eq? name (car names)) index)
        (else (position name (cdr names) (+ index 1)))))

(define (variable name scopes)
  (let ((index (position name (car scopes) 1)))
    (if index
        (lambda (frame) (vector-ref frame index))
        (let ((outer (variable name (cdr scopes))))
          (lambda (frame) (outer (vector-ref frame 0)))))))

(define (translate e scopes)
  (define (part select) (translate (select e) scopes))
  (cond ((symbol? e) (variable e scopes))
        ((not (pair? e)) (lambda (frame) e))
        ((assq (car e) (list (cons '+ +) (cons '- -) (cons '< <)))
         => (lambda (entry)
              (let ((operate (cdr entry)) (left (part cadr)) (right (part caddr)))
                (lambda (frame) (operate (left frame) (right frame))))))
        ((eq? (car e) 'if)
         (let ((test (part cadr)) (yes (part caddr)) (no (part cadddr)))
           (lambda (frame) (if (test frame) (yes frame) (no frame)))))
        ((eq? (car e) 'fn)
         (let ((body (translate (caddr e) (cons (cadr e) scopes))))
           (lambda (frame) (lambda (a b) (body (vector frame a b))))))
        (else
         (let ((procedure (part car)) (a (part cadr)) (b (part caddr)))
           (lambda (frame) ((procedure frame) (a frame) (b frame)))))))

(display ((translate '((fn (ways n) (ways ways n))
                       (fn (ways n) (if (< n 3) 1 (+ (ways ways (- n 1)) (ways ways (- n 3)))))
                       40)
                     '(()))
          #f))
