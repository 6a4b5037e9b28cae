;; How the REPL, the test reports and the servers show what was raised.
(define-library (hato internal conditions)
  (import (scheme base) (scheme write))
  (export written displayed describe-condition)
  (begin
    (define (printed print object)
      (let ((port (open-output-string)))
        (print object port)
        (get-output-string port)))

    (define (written object) (printed write object))
    (define (displayed object) (printed display object))

    (define (describe-condition condition)
      (if (error-object? condition)
          (apply string-append
                 (displayed (error-object-message condition))
                 (map (lambda (irritant) (string-append " " (written irritant))) (error-object-irritants condition)))
          (written condition)))))
