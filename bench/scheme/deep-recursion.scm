;; Recursion hundreds of thousands of calls deep, as in the plain definitions of list procedures.
(import (scheme base) (scheme write))

(define (count-up from to)
  (if (> from to) '() (cons from (count-up (+ from 1) to))))

(define (sum items)
  (if (null? items) 0 (+ (car items) (sum (cdr items)))))

(define (keep wanted? items)
  (cond ((null? items) '())
        ((wanted? (car items)) (cons (car items) (keep wanted? (cdr items))))
        (else (keep wanted? (cdr items)))))

(display (do ((round 0 (+ round 1))
              (total 0 (+ total (sum (keep odd? (map (lambda (n) (* n 3)) (count-up 1 200000)))))))
             ((= round 25) total)))
