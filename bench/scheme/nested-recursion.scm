;; Recursion some thousands of calls deep, over and over: Ackermann's function, and a sum that is not in tail position.
(import (scheme base) (scheme write))

(define (ackermann level count)
  (cond ((zero? level) (+ count 1))
        ((zero? count) (ackermann (- level 1) 1))
        (else (ackermann (- level 1) (ackermann level (- count 1))))))

(define (triangle n) (if (= n 0) 0 (+ n (triangle (- n 1)))))

(display (list (ackermann 3 10)
               (do ((i 0 (+ i 1)) (total 0 (+ total (triangle 4000)))) ((= i 2500) total))))
