;;; SRFI 19: times, dates, and the conversions between them.

(define (time-resolution . type) 100)
(define (copy-time time) (time-of (time-type time) (nanoseconds-of time)))
(define (of-type type time) (if (eq? (time-type time) type) time (error "expected a time of the type" type time)))

(define (become! time other)
  (set-time-type! time (time-type other))
  (set-time-second! time (time-second other))
  (set-time-nanosecond! time (time-nanosecond other))
  time)

(define (gap a b) (- (nanoseconds-of a) (nanoseconds-of (of-type (time-type a) b))))
(define (time=? a b) (= (gap a b) 0))
(define (time<? a b) (< (gap a b) 0))
(define (time>? a b) (> (gap a b) 0))
(define (time<=? a b) (<= (gap a b) 0))
(define (time>=? a b) (>= (gap a b) 0))
(define (time-difference a b) (time-of time-duration (gap a b)))

(define (shifted by time duration)
  (time-of (time-type time) (by (nanoseconds-of time) (nanoseconds-of (of-type time-duration duration)))))

(define (add-duration time duration) (shifted + time duration))
(define (subtract-duration time duration) (shifted - time duration))
(define (time-difference! a b) (become! a (time-difference a b)))
(define (add-duration! time duration) (become! time (add-duration time duration)))
(define (subtract-duration! time duration) (become! time (subtract-duration time duration)))

;;; Dates

(define-record-type date (make-date nanosecond second minute hour day month year zone-offset) date?
  (nanosecond date-nanosecond)
  (second date-second)
  (minute date-minute)
  (hour date-hour)
  (day date-day)
  (month date-month)
  (year date-year)
  (zone-offset date-zone-offset))

(define (days-of date) (civil->days (date-year date) (date-month date) (date-day date)))
(define (date-year-day date) (- (days-of date) (civil->days (date-year date) 1 0)))
(define (date-week-day date) (modulo (+ (days-of date) 4) 7))

;; The days before the year's first day of that kind are in week 0.
(define (date-week-number date first-day)
  (quotient (- (+ (date-year-day date) 6) (modulo (- (date-week-day date) first-day) 7)) 7))

(define (iso-week date)
  (let ((thursday (+ (days-of date) 3 (- (modulo (- (date-week-day date) 1) 7)))))
    (let-values (((year month day) (days->civil thursday)))
      (+ 1 (quotient (- thursday (civil->days year 1 1)) 7)))))

;;; Conversions

(define (as type time)
  (let ((nanoseconds (nanoseconds-of time)))
    (time-of type (cond ((eq? (eq? type time-utc) (eq? (time-type time) time-utc)) nanoseconds)
                        ((eq? type time-utc) (tai->utc nanoseconds))
                        (else (utc->tai nanoseconds))))))

(define (local-offset time) (car (local-zone (time-second time))))

(define* (time->date time (offset (local-offset time)))
  (let*-values (((utc) (nanoseconds-of (as time-utc time)))
                ((leap) (if (or (eq? (time-type time) time-utc) (= (utc->tai utc) (nanoseconds-of time))) 0 1))
                ((seconds nanosecond) (floor/ utc giga))
                ((days second) (floor/ (+ seconds offset (- leap)) 86400))
                ((year month day) (days->civil days)))
    (make-date nanosecond (+ (remainder second 60) leap) (remainder (quotient second 60) 60) (quotient second 3600)
               day month year offset)))

;; A leap second exists only in TAI.
(define (date->time date)
  (let* ((leap (if (= (date-second date) 60) 1 0))
         (seconds (+ (* 86400 (days-of date)) (* 3600 (date-hour date)) (* 60 (date-minute date)) (date-second date)))
         (utc (make-time time-utc (date-nanosecond date) (- seconds leap (date-zone-offset date)))))
    (if (= leap 0) utc (add-duration (as time-tai utc) (make-time time-duration 0 1)))))

(define julian-1970 4881175/2)
(define modified-1970 40587)
(define (time->days epoch time) (+ epoch (/ (nanoseconds-of (as time-utc time)) (* giga 86400))))
(define (days->time epoch days) (time-of time-utc (round (* (- (exact days) epoch) giga 86400))))

(define (time-utc->time-tai time) (as time-tai (of-type time-utc time)))
(define (time-utc->time-tai! time) (become! time (time-utc->time-tai time)))
(define (time-utc->time-monotonic time) (as time-monotonic (of-type time-utc time)))
(define (time-utc->time-monotonic! time) (become! time (time-utc->time-monotonic time)))
(define (time-tai->time-utc time) (as time-utc (of-type time-tai time)))
(define (time-tai->time-utc! time) (become! time (time-tai->time-utc time)))
(define (time-tai->time-monotonic time) (as time-monotonic (of-type time-tai time)))
(define (time-tai->time-monotonic! time) (become! time (time-tai->time-monotonic time)))
(define (time-monotonic->time-utc time) (as time-utc (of-type time-monotonic time)))
(define (time-monotonic->time-utc! time) (become! time (time-monotonic->time-utc time)))
(define (time-monotonic->time-tai time) (as time-tai (of-type time-monotonic time)))
(define (time-monotonic->time-tai! time) (become! time (time-monotonic->time-tai time)))
(define (time-utc->date time . offset) (apply time->date (of-type time-utc time) offset))
(define (date->time-utc date) (as time-utc (date->time date)))
(define (time-utc->julian-day time) (time->days julian-1970 (of-type time-utc time)))
(define (julian-day->time-utc days) (as time-utc (days->time julian-1970 days)))
(define (time-utc->modified-julian-day time) (time->days modified-1970 (of-type time-utc time)))
(define (modified-julian-day->time-utc days) (as time-utc (days->time modified-1970 days)))
(define (time-tai->date time . offset) (apply time->date (of-type time-tai time) offset))
(define (date->time-tai date) (as time-tai (date->time date)))
(define (time-tai->julian-day time) (time->days julian-1970 (of-type time-tai time)))
(define (julian-day->time-tai days) (as time-tai (days->time julian-1970 days)))
(define (time-tai->modified-julian-day time) (time->days modified-1970 (of-type time-tai time)))
(define (modified-julian-day->time-tai days) (as time-tai (days->time modified-1970 days)))
(define (time-monotonic->date time . offset) (apply time->date (of-type time-monotonic time) offset))
(define (date->time-monotonic date) (as time-monotonic (date->time date)))
(define (time-monotonic->julian-day time) (time->days julian-1970 (of-type time-monotonic time)))
(define (julian-day->time-monotonic days) (as time-monotonic (days->time julian-1970 days)))
(define (time-monotonic->modified-julian-day time) (time->days modified-1970 (of-type time-monotonic time)))
(define (modified-julian-day->time-monotonic days) (as time-monotonic (days->time modified-1970 days)))

(define (date->julian-day date) (time->days julian-1970 (date->time date)))
(define (date->modified-julian-day date) (time->days modified-1970 (date->time date)))
(define (julian-day->date days . offset) (apply time->date (days->time julian-1970 days) offset))
(define (modified-julian-day->date days . offset) (apply time->date (days->time modified-1970 days) offset))
(define (current-date . offset) (apply time->date (current-time) offset))
(define (current-julian-day) (time->days julian-1970 (current-time)))
(define (current-modified-julian-day) (time->days modified-1970 (current-time)))
