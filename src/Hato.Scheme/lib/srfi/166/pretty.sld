(define-library (srfi 166 pretty)
  (import (scheme base) (only (srfi 1) every fold) (hato internal show) (hato internal show-data))
  (export pretty pretty-shared pretty-simply pretty-with-color)
  (include "pretty.scm"))
