;; How SRFI 166 writes numbers and data.
(define-library (hato internal show-data)
  (import (scheme base) (scheme complex) (scheme inexact) (only (srfi 13) string-index string-pad) (srfi 69)
          (prefix (hato internal conditions) plainly-) (hato internal optionals) (hato internal show))
  (export numeric numeric/comma numeric/si numeric/fitted written written-shared written-simply atom->string labeller)
  (include "show-data.scm"))
