(define-library (hato date)
  (import (scheme base) (hato internal mail time))
  (export parse-date format-date date->seconds wday->number mon->number
          date<=? date>=? date=? time<=? time>=? time=?)
  (begin
    (define (day date)
      (floor-quotient (date->seconds date) 86400))

    (define (date<=? a b) (<= (day a) (day b)))
    (define (date>=? a b) (>= (day a) (day b)))
    (define (date=? a b) (= (day a) (day b)))

    (define (time<=? a b) (<= (date->seconds a) (date->seconds b)))
    (define (time>=? a b) (>= (date->seconds a) (date->seconds b)))
    (define (time=? a b) (= (date->seconds a) (date->seconds b)))))
