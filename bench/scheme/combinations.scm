;; Lists: many short-lived ones, through map, append and apply.
(import (scheme base) (scheme write))

(define (append-map f items) (apply append (map f items)))

(define (without item items)
  (if (eqv? item (car items)) (cdr items) (cons (car items) (without item (cdr items)))))

(define (permutations items)
  (if (null? items)
      '(())
      (append-map (lambda (first) (map (lambda (rest) (cons first rest)) (permutations (without first items))))
                  items)))

(define (dot a b) (apply + (map * a b)))

(display (do ((round 0 (+ round 1))
              (total 0 (let ((best 0))
                         (for-each (lambda (order) (set! best (max best (dot order (reverse order)))))
                                   (permutations '(1 2 3 4 5 6 7)))
                         (+ total best))))
             ((= round 60) total)))
