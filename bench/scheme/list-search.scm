;; Backtracking over lists: orderings in which each two neighbours add up to a prime.
(import (scheme base) (scheme write))

(define primes '(2 3 5 7 11 13 17 19 23 29 31))

(define (member? item items)
  (cond ((null? items) #f)
        ((= item (car items)) #t)
        (else (member? item (cdr items)))))

(define (fits? item placed) (or (null? placed) (member? (+ item (car placed)) primes)))

(define (orderings untried passed placed)
  (cond ((pair? untried)
         (+ (if (fits? (car untried) placed)
                (orderings (append passed (cdr untried)) '() (cons (car untried) placed))
                0)
            (orderings (cdr untried) (cons (car untried) passed) placed)))
        ((null? passed) 1)
        (else 0)))

(display (orderings '(1 2 3 4 5 6 7 8 9 10 11 12 13 14) '() '()))
