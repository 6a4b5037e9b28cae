;; The suite's assertions. They are portable R7RS, so other implementations can run the same files.
(define-library (check)
  (import (scheme base) (scheme complex) (scheme read) (scheme write))
  (export check check-close check-values check-error check-report written read-from)
  (begin
    (define passed 0)
    (define failed 0)

    (define (written datum)
      (let ((port (open-output-string)))
        (write datum port)
        (get-output-string port)))

    (define (read-from text)
      (read (open-input-string text)))

    (define (outcome thunk)
      (guard (condition ((error-object? condition)
                         (list 'raised (error-object-message condition) (error-object-irritants condition)))
                        (else (list 'raised condition)))
        (list 'returned (thunk))))

    (define (judge form thunk expected acceptable?)
      (let ((actual (outcome thunk)))
        (cond ((acceptable? actual) (set! passed (+ passed 1)))
              (else
               (set! failed (+ failed 1))
               (for-each display (list "FAIL " (written form) "\n  expected " (written expected)
                                       "\n  but it " (written actual) "\n"))))))

    (define (returning same? expected)
      (lambda (actual) (and (eq? (car actual) 'returned) (same? expected (cadr actual)))))

    (define (close? expected actual)
      (and (number? actual)
           (inexact? actual)
           (<= (magnitude (- expected actual)) (* 1e-12 (max 1 (magnitude expected))))))

    (define-syntax check
      (syntax-rules ()
        ((_ expression expected)
         (judge 'expression (lambda () expression) expected (returning equal? expected)))))

    (define-syntax check-close
      (syntax-rules ()
        ((_ expression expected)
         (judge 'expression (lambda () expression) expected (returning close? expected)))))

    (define-syntax check-values
      (syntax-rules ()
        ((_ expression expected ...)
         (check (call-with-values (lambda () expression) list) (list expected ...)))))

    (define-syntax check-error
      (syntax-rules ()
        ((_ expression)
         (judge 'expression (lambda () expression) 'an-error (lambda (actual) (eq? (car actual) 'raised))))))

    (define (check-report)
      (for-each display (list passed " checks held, " failed " did not\n")))))
