(define-library (srfi 124)
  (import (hato internal ephemerons))
  (export ephemeron? make-ephemeron ephemeron-broken? ephemeron-key ephemeron-datum reference-barrier))
