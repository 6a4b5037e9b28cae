;; call/cc, re-entered: two tree walks that take turns.
(import (scheme base) (scheme write))

(define (leaves-of tree)
  (define return #f)
  (define (walk tree)
    (cond ((pair? tree) (walk (car tree)) (walk (cdr tree)))
          ((not (null? tree))
           (call/cc (lambda (here)
                      (set! resume (lambda () (here #f)))
                      (return tree))))))
  (define (resume)
    (walk tree)
    (return 'done))
  (lambda ()
    (call/cc (lambda (caller)
               (set! return caller)
               (resume)))))

(define (balanced from to)
  (if (= from to)
      from
      (let ((middle (quotient (+ from to) 2)))
        (list (balanced from middle) (balanced (+ middle 1) to)))))

(define (count-same a b)
  (do ((x (a) (a)) (y (b) (b))
       (same 0 (if (eqv? x y) (+ same 1) same)))
      ((eq? x 'done) same)))

(display (count-same (leaves-of (balanced 1 100000)) (leaves-of (balanced 1 100000))))
