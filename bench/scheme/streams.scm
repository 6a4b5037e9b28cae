;; Promises: the numbers with no prime factor above 5, and primes, as lazy streams.
(import (scheme base) (scheme lazy) (scheme write))

(define-syntax stream-cons
  (syntax-rules () ((_ first rest) (cons first (delay rest)))))

(define (tail s) (force (cdr s)))
(define (nth s n) (if (= n 0) (car s) (nth (tail s) (- n 1))))
(define (from n) (stream-cons n (from (+ n 1))))
(define (scale s k) (stream-cons (* k (car s)) (scale (tail s) k)))

(define (union a b)
  (cond ((< (car a) (car b)) (stream-cons (car a) (union (tail a) b)))
        ((> (car a) (car b)) (stream-cons (car b) (union a (tail b))))
        (else (stream-cons (car a) (union (tail a) (tail b))))))

(define (smooth)
  (letrec ((s (stream-cons 1 (union (scale s 2) (union (scale s 3) (scale s 5)))))) s))

(define (drop-multiples s p)
  (if (= 0 (remainder (car s) p))
      (drop-multiples (tail s) p)
      (stream-cons (car s) (drop-multiples (tail s) p))))

(define (primes s) (stream-cons (car s) (primes (drop-multiples (tail s) (car s)))))

(display (list (do ((round 0 (+ round 1)) (last 0 (nth (smooth) 8000))) ((= round 20) last))
               (nth (primes (from 2)) 1200)))
