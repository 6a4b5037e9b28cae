(define-record-type tm (new-tm second minute hour day month year day-of-week day-of-year dst? timezone-name offset) tm?
  (second time-second)
  (minute time-minute)
  (hour time-hour)
  (day time-day)
  (month time-month)
  (year time-year)
  (day-of-week time-day-of-week)
  (day-of-year time-day-of-year)
  (dst? time-dst?)
  (timezone-name time-timezone-name)
  (offset time-offset))

(define-record-type timeval (make-timeval seconds microseconds) timeval?
  (seconds timeval-seconds)
  (microseconds timeval-microseconds))

(define-record-type timezone (make-timezone minutes-west dst) timezone?
  (minutes-west timezone-offset)
  (dst timezone-dst-time))

(define-record-type rusage (make-rusage user system) rusage?
  (user resource-usage-time)
  (system resource-usage-system-time))

(define (current-seconds) (quotient (unix-nanoseconds) giga))
(define (as-timeval nanoseconds)
  (make-timeval (quotient nanoseconds giga) (quotient (remainder nanoseconds giga) 1000)))

(define (get-time-of-day)
  (list (as-timeval (unix-nanoseconds)) (make-timezone (quotient (car (local-zone (current-seconds))) -60) 0)))

(define resource-usage/self 0)

(define* (get-resource-usage (who resource-usage/self))
  (unless (eqv? who resource-usage/self)
    (error "get-resource-usage: only that of this process is known, not" who))
  (apply make-rusage (map as-timeval (processor-nanoseconds))))

(define (seconds->time seconds)
  (let*-values (((whole) (exact (floor seconds)))
                ((offset dst? name) (apply values (local-zone whole)))
                ((days second) (floor/ (+ whole offset) 86400))
                ((year month day) (days->civil days)))
    (new-tm (remainder second 60) (remainder (quotient second 60) 60) (quotient second 3600) day (- month 1)
            (- year 1900) (modulo (+ days 4) 7) (- days (civil->days year 1 1)) (if dst? 1 0) name offset)))

(define (make-tm second minute hour day month year dst?) (new-tm second minute hour day month year 0 0 dst? #f #f))

(define (time->seconds time)
  (let ((local (+ (* 86400 (civil->days (+ (time-year time) 1900) (+ (time-month time) 1) (time-day time)))
                  (* 3600 (time-hour time))
                  (* 60 (time-minute time))
                  (time-second time))))
    (define (by-zone-at seconds) (- local (car (local-zone seconds))))
    (if (time-offset time) (- local (time-offset time)) (by-zone-at (by-zone-at local)))))

(define (time->string time)
  (date->string (make-date 0 (time-second time) (time-minute time) (time-hour time) (time-day time)
                           (+ (time-month time) 1) (+ (time-year time) 1900) 0)
                "~a ~b ~e ~T ~Y~n"))

(define (seconds->string seconds) (time->string (seconds->time seconds)))
