;; A state machine of procedures that call each other in tail position.
(import (scheme base) (scheme write))

(define (start n value steps longest)
  (if (= n 0) longest (examine n value steps longest)))

(define (examine n value steps longest)
  (cond ((= value 1) (start (- n 1) (- n 1) 0 (max steps longest)))
        ((even? value) (halve n value steps longest))
        (else (triple n value steps longest))))

(define (halve n value steps longest) (examine n (quotient value 2) (+ steps 1) longest))
(define (triple n value steps longest) (examine n (+ (* 3 value) 1) (+ steps 1) longest))

(display (start 200000 200000 0 0))
