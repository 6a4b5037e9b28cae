(define-library (scheme eval)
  (import (hato internal core))
  (export
   environment eval))
