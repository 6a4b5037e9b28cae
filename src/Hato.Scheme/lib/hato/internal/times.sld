;; SRFI 19's times, which are SRFI 18's too, and the Gregorian calendar.
(define-library (hato internal times)
  (import (scheme base) (only (srfi 1) count) (hato internal clocks) (hato internal optionals))
  (export
   time-duration time-monotonic time-process time-tai time-thread time-utc make-time time? time-type time-nanosecond
   time-second set-time-type! set-time-nanosecond! set-time-second! current-time giga time-of nanoseconds-of utc->tai
   tai->utc civil->days days->civil)
  (include "times.scm"))
