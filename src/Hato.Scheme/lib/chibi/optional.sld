(define-library (chibi optional)
  (import (scheme base) (hato internal optionals))
  (export
   let-optionals let-optionals* opt-lambda opt-lambda* define-opt define-opt* keyword-ref keyword-ref* let-keywords
   let-keywords*)
  (include "optional.scm"))
