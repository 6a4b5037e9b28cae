;; Church numerals and continuation-passing style: nothing but making and calling closures.
(import (scheme base) (scheme write))

(define (numeral n)
  (if (= n 0)
      (lambda (f) (lambda (x) x))
      (let ((fewer (numeral (- n 1))))
        (lambda (f) (lambda (x) (f ((fewer f) x)))))))

(define (times a b) (lambda (f) (a (b f))))
(define (value-of n) ((n (lambda (x) (+ x 1))) 0))

(define (choose n k then)
  (if (or (= k 0) (= k n))
      (then 1)
      (choose (- n 1) (- k 1)
              (lambda (with) (choose (- n 1) k (lambda (without) (then (+ with without))))))))

(display (list (value-of (times (numeral 200) (times (numeral 200) (numeral 200))))
               (choose 25 12 (lambda (n) n))))
