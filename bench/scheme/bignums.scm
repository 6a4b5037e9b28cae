;; Large integers and ratios: a factorial's digits, a square root by Newton's method, and a harmonic sum.
(import (scheme base) (scheme write))

(define (product from to)
  (if (= from to)
      from
      (let ((middle (quotient (+ from to) 2)))
        (* (product from middle) (product (+ middle 1) to)))))

(define (root n guess)
  (let ((better (quotient (+ guess (quotient n guess)) 2)))
    (if (>= better guess) guess (root n better))))

(define (harmonic n) (do ((i 1 (+ i 1)) (sum 0 (+ sum (/ 1 i)))) ((> i n) sum)))

(define (fibonacci n) (do ((i 0 (+ i 1)) (a 0 b) (b 1 (+ a b))) ((= i n) a)))

(display (list (string-length (number->string (product 1 30000)))
               (modulo (root (* 2 (expt 10 40000)) (expt 10 20001)) 1000003)
               (modulo (numerator (harmonic 4000)) 1000003)
               (modulo (fibonacci 100000) 1000003)))
