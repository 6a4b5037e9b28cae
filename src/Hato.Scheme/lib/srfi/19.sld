(define-library (srfi 19)
  (import (scheme base) (scheme char) (only (srfi 1) list-index)
          (only (srfi 13) string-index string-pad string-prefix-ci? string-trim-right) (hato internal clocks)
          (hato internal optionals) (hato internal times))
  (export
   time-duration time-monotonic time-process time-tai time-thread time-utc current-date current-julian-day
   current-modified-julian-day current-time time-resolution make-time time? time-type time-nanosecond time-second
   set-time-type! set-time-nanosecond! set-time-second! copy-time time<=? time<? time=? time>=? time>? time-difference
   time-difference! add-duration add-duration! subtract-duration subtract-duration! make-date date? date-nanosecond
   date-second date-minute date-hour date-day date-month date-year date-zone-offset date-year-day date-week-day
   date-week-number date->julian-day date->modified-julian-day julian-day->date modified-julian-day->date
   time-utc->time-tai time-utc->time-tai! time-utc->time-monotonic time-utc->time-monotonic! time-tai->time-utc
   time-tai->time-utc! time-tai->time-monotonic time-tai->time-monotonic! time-monotonic->time-utc
   time-monotonic->time-utc! time-monotonic->time-tai time-monotonic->time-tai! time-utc->date date->time-utc
   time-utc->julian-day julian-day->time-utc time-utc->modified-julian-day modified-julian-day->time-utc
   time-tai->date date->time-tai time-tai->julian-day julian-day->time-tai time-tai->modified-julian-day
   modified-julian-day->time-tai time-monotonic->date date->time-monotonic time-monotonic->julian-day
   julian-day->time-monotonic time-monotonic->modified-julian-day modified-julian-day->time-monotonic date->string
   string->date)
  (include "19.scm" "19-text.scm"))
