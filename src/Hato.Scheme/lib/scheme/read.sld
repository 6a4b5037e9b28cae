(define-library (scheme read)
  (import (hato internal core))
  (export
   read))
