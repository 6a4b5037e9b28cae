;; Floats in vectors: bodies that attract each other.
(import (scheme base) (scheme inexact) (scheme write))

(define count 12)
(define (column f)
  (let ((v (make-vector count)))
    (do ((i 0 (+ i 1))) ((= i count) v)
      (vector-set! v i (f (inexact i))))))

(define xs (column (lambda (t) (* (+ t 1.) (cos t)))))
(define ys (column (lambda (t) (* (+ t 1.) (sin t)))))
(define vxs (column (lambda (t) (- (sin t)))))
(define vys (column cos))

(define (add! v i amount) (vector-set! v i (+ (vector-ref v i) amount)))

(define (step! dt)
  (do ((i 0 (+ i 1))) ((= i count))
    (do ((j (+ i 1) (+ j 1))) ((= j count))
      (let* ((dx (- (vector-ref xs j) (vector-ref xs i)))
             (dy (- (vector-ref ys j) (vector-ref ys i)))
             (squared (+ (* dx dx) (* dy dy) 0.5))
             (pull (/ dt (* squared (sqrt squared)))))
        (add! vxs i (* dx pull))
        (add! vys i (* dy pull))
        (add! vxs j (- (* dx pull)))
        (add! vys j (- (* dy pull))))))
  (do ((i 0 (+ i 1))) ((= i count))
    (add! xs i (* dt (vector-ref vxs i)))
    (add! ys i (* dt (vector-ref vys i)))))

(do ((n 0 (+ n 1))) ((= n 25000)) (step! 0.0001))
(display (exact (round (* 1000 (vector-ref xs 0)))))
