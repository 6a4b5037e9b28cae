;;; SRFI 18: threads. Each operation checks its arguments first, and then holds its turn until it is done.

(define-syntax atomically
  (syntax-rules ()
    ((_ body ...) (begin (hold-turn! #t) (let ((result (let () body ...))) (hold-turn! #f) result)))))

(define-record-type join-timeout-exception (join-timeout) join-timeout-exception?)
(define-record-type abandoned-mutex-exception (abandoned-mutex) abandoned-mutex-exception?)
(define-record-type terminated-thread-exception (terminated-thread) terminated-thread-exception?)

(define-record-type uncaught-exception (uncaught reason) uncaught-exception?
  (reason uncaught-exception-reason))

(define (current-exception-handler) (if (null? (current-handlers)) raise (car (current-handlers))))

;;; Time

(define (time->seconds time) (inexact (/ (nanoseconds-of time) giga)))
(define (seconds->time seconds) (time-of time-utc (round (* (exact seconds) giga))))

;; A timeout as seconds since 1970, or #f.
(define (deadline-of timeout)
  (cond ((not timeout) #f)
        ((time? timeout) (time->seconds timeout))
        (else (+ (time->seconds (current-time)) timeout))))

(define (seconds-until deadline) (and deadline (- deadline (time->seconds (current-time)))))

;;; Queues of the threads that wait for something. Each is a front and a reversed back, of threads with notes.

(define (make-queue) (cons '() '()))

(define (wait-in! queue deadline note)
  (let ((place (cons (running-thread) note)))
    (set-cdr! queue (cons place (cdr queue)))
    (let ((woken? (block! (seconds-until deadline))))
      (unless woken?
        (set-car! queue (delete place (append (car queue) (reverse (cdr queue))) eq?))
        (set-cdr! queue '()))
      woken?)))

;; The place of the thread that has been woken, or #f.
(define (wake-one! queue)
  (when (null? (car queue))
    (set-car! queue (reverse (cdr queue)))
    (set-cdr! queue '()))
  (and (pair? (car queue))
       (let ((place (caar queue)))
         (set-car! queue (cdar queue))
         (if (wake! (car place)) place (wake-one! queue)))))

(define (wake-all! queue) (when (wake-one! queue) (wake-all! queue)))

;;; Threads

;; The outcome is a thunk that returns or raises what joining does.
(define-record-type thread (new-thread name specific joiners mutexes) thread?
  (name thread-name)
  (specific thread-specific thread-specific-set!)
  (joiners joiners)
  (mutexes mutexes set-mutexes!)
  (green green set-green!)
  (outcome outcome set-outcome!))

(define (current-thread)
  (or (thread-record (running-thread))
      (let ((thread (new-thread 'primordial #f (make-queue) '())))
        (set-green! thread (running-thread))
        (set-thread-record! (running-thread) thread)
        thread)))

(define (finish! thread result)
  (green thread)
  (atomically
   (unless (outcome thread)
     (set-outcome! thread result)
     (for-each (lambda (mutex) (release! mutex 'abandoned)) (mutexes thread))
     (wake-all! (joiners thread)))
   (end! (green thread))))

(define* (make-thread thunk (name #f))
  (let ((thread (new-thread name #f (make-queue) '())))
    (define (body)
      (with-exception-handler (lambda (reason) (finish! (current-thread) (lambda () (raise (uncaught reason)))))
        (lambda ()
          (let ((result (thunk)))
            (finish! (current-thread) (lambda () result))))))
    (set-green! thread (make-green-thread (if (procedure? thunk) body thunk) thread #f))
    thread))

(define (thread-start! thread)
  (if (start! (green thread)) thread (error "this thread has been started before:" thread)))
(define (thread-yield!) (yield!))
(define (thread-terminate! thread) (finish! thread (lambda () (raise (terminated-thread)))))

(define (thread-sleep! timeout)
  (block! (seconds-until (deadline-of (or timeout (error "thread-sleep!: expected a timeout, got #f")))))
  (if #f #f))

(define (thread-join! thread . options)
  (let ((queue (joiners thread)) (deadline (deadline-of (and (pair? options) (car options)))))
    (atomically (or (outcome thread) (ended? (green thread)) (wait-in! queue deadline #f)))
    (cond ((outcome thread) => (lambda (result) (result)))
          ((ended? (green thread)) (raise (terminated-thread)))
          ((= (length options) 2) (cadr options))
          (else (raise (join-timeout))))))

;;; Mutexes. One that is unlocked goes straight to the thread that has waited longest.

(define-record-type mutex (new-mutex name specific state waiters) mutex?
  (name mutex-name)
  (specific mutex-specific mutex-specific-set!)
  (state mutex-state set-state!)
  (waiters mutex-waiters))

(define* (make-mutex (name #f)) (new-mutex name #f 'not-abandoned (make-queue)))

(define (own! mutex owner)
  (cond ((not owner) (set-state! mutex 'not-owned))
        ((outcome owner) (release! mutex 'abandoned))
        (else (set-state! mutex owner)
              (set-mutexes! owner (cons mutex (mutexes owner))))))

(define (release! mutex state)
  (let ((owner (mutex-state mutex)))
    (when (thread? owner)
      (set-mutexes! owner (delete mutex (mutexes owner) eq?))))
  (set-state! mutex state)
  (let ((place (wake-one! (mutex-waiters mutex))))
    (when place
      ((cdr place) state))))

(define* (mutex-lock! mutex (timeout #f) (owner (current-thread)))
  (define found #f)
  (define (take! state)
    (set! found state)
    (own! mutex owner))
  (let ((queue (mutex-waiters mutex)) (deadline (deadline-of timeout)))
    (when owner
      (green owner))
    (atomically (if (memq (mutex-state mutex) '(abandoned not-abandoned))
                    (take! (mutex-state mutex))
                    (wait-in! queue deadline take!)))
    (if (eq? found 'abandoned) (raise (abandoned-mutex)) (and found #t))))

(define* (mutex-unlock! mutex (condition-variable #f) (timeout #f))
  (let ((queue (and condition-variable (waiters condition-variable))) (deadline (deadline-of timeout)))
    (mutex-state mutex)
    (atomically (release! mutex 'not-abandoned)
                (or (not queue) (wait-in! queue deadline #f)))))

;;; Condition variables

(define-record-type condition-variable (new-condition-variable name specific waiters) condition-variable?
  (name condition-variable-name)
  (specific condition-variable-specific condition-variable-specific-set!)
  (waiters waiters))

(define* (make-condition-variable (name #f)) (new-condition-variable name #f (make-queue)))

(define (waking wake!)
  (lambda (condition-variable)
    (let ((queue (waiters condition-variable)))
      (atomically (wake! queue) (if #f #f)))))

(define condition-variable-signal! (waking wake-one!))
(define condition-variable-broadcast! (waking wake-all!))
