(define-library (scheme time)
  (import (hato internal core))
  (export
   current-jiffy current-second jiffies-per-second))
