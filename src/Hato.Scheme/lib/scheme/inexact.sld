(define-library (scheme inexact)
  (import (hato internal core))
  (export
   acos asin atan cos exp finite? infinite? log nan? sin sqrt tan))
