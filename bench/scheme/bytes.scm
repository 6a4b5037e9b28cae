;; Bytevectors: a sieve of primes, and a checksum over the result.
(import (scheme base) (scheme write))

(define (sieve limit)
  (let ((marks (make-bytevector limit 1)))
    (do ((p 2 (+ p 1))) ((> (* p p) limit) marks)
      (when (= (bytevector-u8-ref marks p) 1)
        (do ((multiple (* p p) (+ multiple p))) ((>= multiple limit))
          (bytevector-u8-set! marks multiple 0))))))

(define (checksum bytes)
  (let loop ((i 0) (low 1) (high 0))
    (if (= i (bytevector-length bytes))
        (+ (* high 65536) low)
        (let ((low (remainder (+ low (bytevector-u8-ref bytes i)) 65521)))
          (loop (+ i 1) low (remainder (+ high low) 65521))))))

(display (checksum (sieve 12000000)))
