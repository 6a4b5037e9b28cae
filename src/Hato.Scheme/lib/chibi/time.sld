;; C's view of time. A month counts from 0, and a year from 1900.
(define-library (chibi time)
  (import (scheme base) (only (srfi 19) date->string make-date)
          (only (hato internal times) civil->days days->civil giga) (hato internal clocks) (hato internal optionals))
  (export
   current-seconds get-time-of-day seconds->time seconds->string time->seconds time->string make-tm tm? time-second
   time-minute time-hour time-day time-month time-year time-day-of-week time-day-of-year time-dst? time-timezone-name
   time-offset make-timeval timeval? timeval-seconds timeval-microseconds timezone? timezone-offset timezone-dst-time
   get-resource-usage rusage? resource-usage/self resource-usage-time resource-usage-system-time)
  (include "time.scm"))
