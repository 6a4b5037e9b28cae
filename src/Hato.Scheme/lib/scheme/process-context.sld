(define-library (scheme process-context)
  (import (hato internal core))
  (export
   command-line emergency-exit exit get-environment-variable get-environment-variables))
