(define-library (srfi 28)
  (import (srfi 48))
  (export format))
