;;; SRFI 127: lazy sequences. One is a list, whose last pair may hold a generator of the rest.

(define (generator->lseq next)
  (let ((item (next)))
    (if (eof-object? item) '() (cons item next))))

(define (lseq? object)
  (or (list? object)
      (let loop ((fast object) (slow object) (moves? #f))
        (and (pair? fast)
             (or (procedure? (cdr fast))
                 (and (not (eq? (cdr fast) slow)) (loop (cdr fast) (if moves? (cdr slow) slow) (not moves?))))))))

(define (lseq-cdr items)
  (when (procedure? (cdr items))
    (set-cdr! items (generator->lseq (cdr items))))
  (cdr items))

;; It makes no element before that is asked for.
(define (lseq->generator items)
  (let ((started? #f))
    (lambda ()
      (when (and started? (pair? items))
        (set! items (lseq-cdr items)))
      (set! started? #t)
      (if (null? items) (eof-object) (car items)))))

(define (lseq=? same? a b)
  (if (or (null? a) (null? b))
      (and (null? a) (null? b))
      (and (same? (car a) (car b)) (lseq=? same? (lseq-cdr a) (lseq-cdr b)))))

(define (lseq-drop items count)
  (check-index 'lseq-drop count)
  (if (= count 0) items (lseq-drop (lseq-cdr items) (- count 1))))

(define (lseq-ref items index) (car (lseq-drop items index)))
(define (lseq-take items count) (generator->lseq (gtake (lseq->generator items) count)))
(define (lseq-realize items) (do ((rest items (lseq-cdr rest))) ((null? rest) items)))
(define (lseq-length items) (length (lseq-realize items)))
(define (lseq-append . all) (generator->lseq (apply gappend (map lseq->generator all))))
(define (lseq-map procedure . all) (generator->lseq (apply gmap procedure (map lseq->generator all))))
(define (lseq-zip . all) (apply lseq-map list all))
(define (lseq-for-each procedure . all) (apply generator-for-each procedure (map lseq->generator all)))
(define (lseq-filter keep? items) (generator->lseq (gfilter keep? (lseq->generator items))))
(define (lseq-remove drop? items) (generator->lseq (gremove drop? (lseq->generator items))))
(define (lseq-take-while keep? items) (generator->lseq (gtake-while keep? (lseq->generator items))))

(define (lseq-find-tail accept? items)
  (and (not (null? items)) (if (accept? (car items)) items (lseq-find-tail accept? (lseq-cdr items)))))

(define (lseq-find accept? items) (cond ((lseq-find-tail accept? items) => car) (else #f)))
(define (lseq-drop-while drop? items) (or (lseq-find-tail (lambda (item) (not (drop? item))) items) '()))
(define* (lseq-member item items (same? equal?)) (lseq-find-tail (lambda (other) (same? item other)) items))
(define (lseq-memq item items) (lseq-member item items eq?))
(define (lseq-memv item items) (lseq-member item items eqv?))

(define (lseq-any accept? first . more)
  (let loop ((all (cons first more)))
    (and (not (any null? all)) (or (apply accept? (map car all)) (loop (map lseq-cdr all))))))

(define (lseq-every accept? first . more)
  (let loop ((all (cons first more)) (result #t))
    (if (any null? all)
        result
        (let ((result (apply accept? (map car all))))
          (and result (loop (map lseq-cdr all) result))))))

(define (lseq-index accept? first . more)
  (let loop ((all (cons first more)) (index 0))
    (and (not (any null? all)) (if (apply accept? (map car all)) index (loop (map lseq-cdr all) (+ index 1))))))
