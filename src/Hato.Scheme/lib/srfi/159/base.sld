;; SRFI 166 with state variables that are known by their names alone.
(define-library (srfi 159 base)
  (import (scheme base) (except (srfi 166 base) fn with with! numeric/comma numeric/si) (prefix
          (only (srfi 166 base) numeric/comma numeric/si) later:) (srfi 166 pretty)
          (only (hato internal show) assigning binding formatter run state-ref variable-named)
          (hato internal optionals))
  (export
   show displayed written written-simply escaped maybe-escaped numeric numeric/fitted nl fl space-to tab-to nothing
   each each-in-list joined joined/prefix joined/suffix joined/last joined/dot joined/range padded padded/right
   padded/both trimmed trimmed/right trimmed/both trimmed/lazy fitted fitted/right fitted/both forked call-with-output
   pretty pretty-simply numeric/comma numeric/si fn with with!)
  (begin
    (define (numeric/comma number . options) (apply later:numeric/comma number #f options))
    (define* (numeric/si number (base 1024) (separator "")) (later:numeric/si number base separator))

    (define-syntax fn
      (syntax-rules ()
        ((_ variables body ...) (formatter (lambda (state) (reading state variables () body ...))))))

    (define-syntax reading
      (syntax-rules ()
        ((_ state () bindings body ...) (run (let bindings body ...) state))
        ((_ state ((name key) . more) (bound ...) . body)
         (reading state more (bound ... (name (state-ref state (variable-named 'key)))) . body))
        ((_ state (name . more) bindings . body) (reading state ((name name) . more) bindings . body))))

    (define-syntax with
      (syntax-rules ()
        ((_ ((key value) ...) body ...) (binding (map variable-named '(key ...)) (list value ...) (each body ...)))))

    (define-syntax with!
      (syntax-rules ()
        ((_ (key value) ...) (assigning (map variable-named '(key ...)) (list value ...)))))))
