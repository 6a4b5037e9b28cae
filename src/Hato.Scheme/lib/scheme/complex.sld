(define-library (scheme complex)
  (import (hato internal core))
  (export
   angle imag-part magnitude make-polar make-rectangular real-part))
