(define-library (scheme lazy)
  (import (hato internal core))
  (export
   delay delay-force force make-promise promise?)
  (include "lazy.scm"))
