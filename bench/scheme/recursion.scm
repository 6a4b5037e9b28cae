;; Calls that return: counting the ways to climb stairs, and the paths across a grid.
(import (scheme base) (scheme write))

(define (stairs n)
  (cond ((< n 0) 0)
        ((= n 0) 1)
        (else (+ (stairs (- n 1)) (stairs (- n 2)) (stairs (- n 3))))))

(define (paths across down)
  (if (or (= across 0) (= down 0))
      1
      (+ (paths (- across 1) down) (paths across (- down 1)))))

(display (list (stairs 28) (paths 13 13)))
