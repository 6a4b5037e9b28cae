;; Records: a priority queue of events, as a leftist heap.
(import (scheme base) (scheme write))

(define-record-type heap (make-heap rank event left right) heap?
  (rank heap-rank) (event heap-event) (left heap-left) (right heap-right))

(define-record-type event (make-event time visits) event?
  (time event-time set-event-time!)
  (visits event-visits set-event-visits!))

(define (rank heap) (if (heap? heap) (heap-rank heap) 0))

(define (join event a b)
  (if (>= (rank a) (rank b))
      (make-heap (+ (rank b) 1) event a b)
      (make-heap (+ (rank a) 1) event b a)))

(define (meld a b)
  (cond ((not a) b)
        ((not b) a)
        ((<= (event-time (heap-event a)) (event-time (heap-event b)))
         (join (heap-event a) (heap-left a) (meld (heap-right a) b)))
        (else (join (heap-event b) (heap-left b) (meld a (heap-right b))))))

(define (add heap event) (meld heap (make-heap 1 event #f #f)))

(define (run heap steps)
  (let ((event (heap-event heap)))
    (if (= steps 0)
        (list (event-time event) (event-visits event))
        (let ((rest (meld (heap-left heap) (heap-right heap))))
          (set-event-time! event (+ (event-time event) 1 (modulo (* steps 7919) 1009)))
          (set-event-visits! event (+ (event-visits event) 1))
          (run (add rest event) (- steps 1))))))

(display (run (do ((i 0 (+ i 1)) (heap #f (add heap (make-event i 0)))) ((= i 1000) heap)) 400000))
