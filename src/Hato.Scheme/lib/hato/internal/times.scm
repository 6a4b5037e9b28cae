(define time-duration 'time-duration)
(define time-monotonic 'time-monotonic)
(define time-process 'time-process)
(define time-tai 'time-tai)
(define time-thread 'time-thread)
(define time-utc 'time-utc)

(define giga 1000000000)

(define-record-type time (new-time type nanosecond second) time?
  (type time-type set-time-type!)
  (nanosecond time-nanosecond set-time-nanosecond!)
  (second time-second set-time-second!))

(define (time-of type nanoseconds) (new-time type (remainder nanoseconds giga) (quotient nanoseconds giga)))
(define (nanoseconds-of time) (+ (* giga (time-second time)) (time-nanosecond time)))
(define (make-time type nanosecond second) (time-of type (+ (* giga second) nanosecond)))

;; The Unix times at which TAI moved further from UTC, the latest first. The earliest put it 10 seconds ahead.
(define leaps
  '(1483228800 1435708800 1341100800 1230768000 1136073600 915148800 867715200 820454400 773020800 741484800 709948800
    662688000 631152000 567993600 489024000 425865600 394329600 362793600 315532800 283996800 252460800 220924800
    189302400 157766400 126230400 94694400 78796800 63072000))

(define (lead seconds)
  (let ((passed (count (lambda (leap) (>= seconds leap)) leaps)))
    (if (= passed 0) 0 (+ passed 9))))

(define (utc->tai nanoseconds) (+ nanoseconds (* giga (lead (floor-quotient nanoseconds giga)))))

(define (tai->utc nanoseconds)
  (let ((seconds (floor-quotient nanoseconds giga)))
    (- nanoseconds (* giga (lead (- seconds (lead seconds)))))))

(define* (current-time (type time-utc))
  (time-of type (case type
                  ((time-utc) (unix-nanoseconds))
                  ((time-tai time-monotonic) (utc->tai (unix-nanoseconds)))
                  ((time-process time-thread) (apply + (processor-nanoseconds)))
                  (else (error "current-time: there is no such clock:" type)))))

;;; Days count from 1970. Within these two, a year starts in March, so that its leap day comes last.

(define (days-before year)
  (+ (* 365 year) (floor-quotient year 4) (- (floor-quotient year 100)) (floor-quotient year 400)))
(define (days-before-month months) (quotient (+ (* 153 months) 2) 5))
(define days-before-1970 719468)

(define (civil->days year month day)
  (let-values (((years months) (floor/ (+ (* 12 year) month -3) 12)))
    (+ (days-before years) (days-before-month months) day -1 (- days-before-1970))))

(define (days->civil days)
  (let* ((count (+ days days-before-1970))
         (guess (+ (floor-quotient (* count 400) 146097) 1))
         (year (if (< count (days-before guess)) (- guess 1) guess))
         (day (- count (days-before year)))
         (months (quotient (+ (* 5 day) 2) 153)))
    (values (if (< months 10) year (+ year 1))
            (+ 1 (modulo (+ months 2) 12))
            (+ 1 (- day (days-before-month months))))))
