(define-library (scheme case-lambda)
  (import (hato internal core))
  (export
   case-lambda))
