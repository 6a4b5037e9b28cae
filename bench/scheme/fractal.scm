;; Floats in loops: how long the points of a Julia set take to escape, and an integral.
(import (scheme base) (scheme inexact) (scheme write))

(define (escape x y)
  (let loop ((x x) (y y) (n 0))
    (if (or (= n 200) (> (+ (* x x) (* y y)) 4.))
        n
        (loop (+ (- (* x x) (* y y)) -0.8) (+ (* 2. x y) 0.156) (+ n 1)))))

(define (integrate f from to steps)
  (let ((width (/ (- to from) steps)))
    (do ((i 0 (+ i 1))
         (area 0. (+ area (* width (f (+ from (* width (+ i 0.5))))))))
        ((= i steps) area))))

(display (list (do ((row 0 (+ row 1))
                    (total 0 (do ((column 0 (+ column 1))
                                  (total total (+ total (escape (- (/ column 100.) 1.5) (- (/ row 150.) 1.)))))
                                 ((= column 300) total))))
                   ((= row 300) total))
               (exact (round (* 1e6 (integrate (lambda (x) (* (sin x) (exp (- x)))) 0. 10. 1000000))))))
