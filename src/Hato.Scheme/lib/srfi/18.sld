(define-library (srfi 18)
  (import (scheme base) (only (srfi 1) delete)
          (only (hato internal times) current-time giga nanoseconds-of time-of time-utc time?)
          (hato internal optionals) (hato internal scheduler))
  (export
   current-thread thread? make-thread thread-name thread-specific thread-specific-set! thread-start! thread-yield!
   thread-sleep! thread-terminate! thread-join! mutex? make-mutex mutex-name mutex-specific mutex-specific-set!
   mutex-state mutex-lock! mutex-unlock! condition-variable? make-condition-variable condition-variable-name
   condition-variable-specific condition-variable-specific-set! condition-variable-signal!
   condition-variable-broadcast! current-time time? time->seconds seconds->time current-exception-handler
   with-exception-handler raise join-timeout-exception? abandoned-mutex-exception? terminated-thread-exception?
   uncaught-exception? uncaught-exception-reason)
  (include "18.scm"))
