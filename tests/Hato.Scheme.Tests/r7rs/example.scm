;;; The report's closing example: a damped oscillator, integrated by Runge-Kutta into a stream of states.

(import (scheme base) (scheme lazy) (check))

(define (add-vectors . vectors) (apply vector-map + vectors))

(define (scale-vector factor)
  (lambda (vector) (vector-map (lambda (x) (* x factor)) vector)))

(define (runge-kutta-4 f h)
  (let ((*h (scale-vector h)) (*2 (scale-vector 2)) (*1/2 (scale-vector (/ 1 2))) (*1/6 (scale-vector (/ 1 6))))
    (lambda (y)
      (let* ((k0 (*h (f y)))
             (k1 (*h (f (add-vectors y (*1/2 k0)))))
             (k2 (*h (f (add-vectors y (*1/2 k1)))))
             (k3 (*h (f (add-vectors y k2)))))
        (add-vectors y (*1/6 (add-vectors k0 (*2 k1) (*2 k2) k3)))))))

(define head car)
(define (tail stream) (force (cdr stream)))
(define (map-streams f stream) (cons (f (head stream)) (delay (map-streams f (tail stream)))))

(define (integrate-system system-derivative initial-state h)
  (let ((next (runge-kutta-4 system-derivative h)))
    (letrec ((states (cons initial-state (delay (map-streams next states)))))
      states)))

(define (damped-oscillator R L C)
  (lambda (state)
    (let ((Vc (vector-ref state 0)) (Il (vector-ref state 1)))
      (vector (- 0 (+ (/ Vc (* R C)) (/ Il C))) (/ Vc L)))))

(define the-states (integrate-system (damped-oscillator 10000 1000 .001) '#(1 0) .01))

(define (to-ten-millionths state) (vector-map (lambda (x) (exact (round (* x 1e7)))) state))
(check (head the-states) #(1 0))
(check (to-ten-millionths (head (tail the-states))) #(9989505 100))
(check (to-ten-millionths (head (tail (tail the-states)))) #(9978023 200))

(check-report)
