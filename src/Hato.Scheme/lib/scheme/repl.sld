(define-library (scheme repl)
  (import (hato internal core))
  (export
   interaction-environment))
