;; Allocation with survivors: a persistent search tree that grows while short-lived trees come and go.
(import (scheme base) (scheme cxr) (scheme write))

(define (insert tree key)
  (cond ((null? tree) (list key '() '()))
        ((< key (car tree)) (list (car tree) (insert (cadr tree) key) (caddr tree)))
        (else (list (car tree) (cadr tree) (insert (caddr tree) key)))))

(define (height tree)
  (if (null? tree) 0 (+ 1 (max (height (cadr tree)) (height (caddr tree))))))

(define (full depth)
  (if (= depth 0) '() (list depth (full (- depth 1)) (full (- depth 1)))))

(display (do ((i 0 (+ i 1))
              (seed 1 (modulo (* seed 48271) 2147483647))
              (tree '() (insert tree seed))
              (heights 0 (if (= 0 (modulo i 5000)) (+ heights (height (full 15))) heights)))
             ((= i 150000) (list (height tree) heights))))
