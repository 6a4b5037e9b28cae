;;; Recursion and nesting are bounded by memory, not by the stack of the host.

(import (scheme base) (scheme eval) (check))

(define (count-down n) (if (= n 0) 0 (+ 1 (count-down (- n 1)))))
(check (count-down 1000000) 1000000)
(check (length (map (lambda (x) x) (make-list 1000000 0))) 1000000)

(define (through wrap)
  (let recur ((n 50000))
    (if (= n 0) 0 (+ 1 (wrap (lambda () (recur (- n 1))))))))
(define setting (make-parameter 0))
(check (through (lambda (thunk) (apply thunk '()))) 50000)
(check (through (lambda (thunk) (call-with-values thunk values))) 50000)
(check (through (lambda (thunk) (dynamic-wind list thunk list))) 50000)
(check (through (lambda (thunk) (with-exception-handler list thunk))) 50000)
(check (through (lambda (thunk) (parameterize ((setting 1)) (thunk)))) 50000)
(check (through (lambda (thunk) (guard (e (#f 0)) (thunk)))) 50000)
(check (through (lambda (thunk) (let ((a 1) (b 2) (c 3) (d 4) (e 5) (f 6) (g 7)) (- (+ (thunk) a g) b f)))) 50000)
(check (guard (e (#t e)) (let recur ((n 200000)) (if (= n 0) (raise 'bottom) (+ 1 (recur (- n 1)))))) 'bottom)

(define (nested depth wrap inner) (if (= depth 0) inner (nested (- depth 1) wrap (wrap inner))))
(check (apply apply (nested 100000 (lambda (inner) (list apply inner)) (list + '(1 2)))) 3)
(define deep-list (nested 300000 list 'core))
(check (equal? deep-list (read-from (written deep-list))) #t)
(check (eval (nested 9000 (lambda (inner) `(+ 1 ,inner)) 0) (environment '(scheme base))) 9000)
(check (eval `(cond ,@(make-list 30000 '((= 1 2) 0)) (else 'last)) (environment '(scheme base))) 'last)

(check-report)
