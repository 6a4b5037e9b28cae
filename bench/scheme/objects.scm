;; Objects as closures over assigned variables, with messages dispatched by case.
(import (scheme base) (scheme write))

(define (make-account balance)
  (let ((operations 0))
    (define (change! amount)
      (set! operations (+ operations 1))
      (set! balance (+ balance amount)))
    (lambda (message . arguments)
      (case message
        ((deposit) (change! (car arguments)))
        ((withdraw) (and (>= balance (car arguments)) (change! (- (car arguments)))))
        ((balance) balance)
        ((operations) operations)
        (else (error "unknown message" message))))))

(define accounts (vector-map make-account (make-vector 100 1000)))

(do ((i 0 (+ i 1))) ((= i 3000000))
  (let ((from (vector-ref accounts (modulo (* i 7) 100)))
        (to (vector-ref accounts (modulo (* i 13) 97)))
        (amount (modulo i 50)))
    (when (> (from 'balance) amount)
      (from 'withdraw amount)
      (to 'deposit amount))))

(display (vector-map (lambda (account) (account 'operations)) (vector-copy accounts 0 4)))
