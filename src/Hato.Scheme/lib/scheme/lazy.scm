;;; Delayed evaluation (R7RS 4.2.5).

;; Promises that stand for the same value come to share one state, so that a chain of delay-force
;; takes no space. Until it is ready, a state's content is a thunk that returns the next promise.
(define-record-type promise (promise-with state) promise?
  (state promise-state share-state!))

(define-record-type state (make-state ready? content) #f
  (ready? ready? set-ready!)
  (content content set-content!))

(define (settled value) (promise-with (make-state #t value)))

(define (postponed thunk) (promise-with (make-state #f thunk)))

(define-syntax delay-force
  (syntax-rules ()
    ((_ expression) (postponed (lambda () expression)))))

(define-syntax delay
  (syntax-rules ()
    ((_ expression) (postponed (lambda () (settled expression))))))

(define (make-promise value)
  (if (promise? value) value (settled value)))

(define (force object)
  (cond ((not (promise? object)) object)
        ((ready? (promise-state object)) (content (promise-state object)))
        (else
         (let* ((next ((content (promise-state object))))
                (mine (promise-state object)))
           ;; The thunk may have forced this same promise, and then the first result stands.
           (unless (ready? mine)
             (set-ready! mine (ready? (promise-state next)))
             (set-content! mine (content (promise-state next)))
             (share-state! next mine))
           (force object)))))
