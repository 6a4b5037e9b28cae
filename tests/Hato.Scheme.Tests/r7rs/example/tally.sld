(define-library (example tally)
  (include-library-declarations "../included/declarations.scm")
  (export total count!)
  (include "../included/outer.scm")
  (cond-expand
    (no-such-feature (import (no such library)))
    (else (begin (define total 0))))
  (begin
    (define (private amount) (+ total amount))
    (define-syntax count!
      (syntax-rules ()
        ((_ amount) (set! total (private amount)))))))
