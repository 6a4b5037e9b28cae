;; call/cc for leaving early, with dynamic-wind, parameters and handlers.
(import (scheme base) (scheme write))

(define depth (make-parameter 0))
(define cleanups 0)

(define (first-where wanted? items)
  (call/cc (lambda (return)
             (for-each (lambda (item) (when (wanted? item) (return item))) items)
             #f)))

(define (risky n)
  (dynamic-wind
    (lambda () #f)
    (lambda () (parameterize ((depth (+ (depth) 1)))
                 (if (= 0 (modulo n 3)) (raise n) (depth))))
    (lambda () (set! cleanups (+ cleanups 1)))))

(display (do ((n 0 (+ n 1))
              (total 0 (+ total
                          (or (first-where (lambda (k) (= 0 (modulo n k))) '(2 3 5 7 11)) 0)
                          (guard (condition ((number? condition) 2)) (risky n)))))
             ((= n 150000) (list total cleanups))))
