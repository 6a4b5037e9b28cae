(define-library (scheme load)
  (import (hato internal core))
  (export
   load))
