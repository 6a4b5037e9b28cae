(define-library (srfi 145)
  (import (scheme base))
  (export assume)
  (begin
    (define-syntax assume
      (syntax-rules ()
        ((_ expression message ...) (or expression (error "invalid assumption:" 'expression message ...)))))))
