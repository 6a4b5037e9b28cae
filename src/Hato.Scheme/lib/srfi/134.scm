;;; SRFI 134: immutable deques, as a list of the front and a reversed one of the back.

(define-record-type <ideque> (halves front front-length back back-length) ideque?
  (front front-of)
  (front-length front-length)
  (back back-of)
  (back-length back-length))

;; Neither half may have more than three times the other's elements, and one. So only a lone element leaves one empty.
(define (balanced front front-length back back-length)
  (if (and (<= front-length (+ 1 (* 3 back-length))) (<= back-length (+ 1 (* 3 front-length))))
      (halves front front-length back back-length)
      (list->ideque (append front (reverse back)))))

(define (list->ideque items)
  (let* ((count (length items)) (half (quotient count 2)))
    (halves (take items half) half (reverse (drop items half)) (- count half))))

(define (ideque->list items) (append (front-of items) (reverse (back-of items))))
(define (ideque . items) (list->ideque items))
(define (ideque-tabulate count make) (list->ideque (list-tabulate count make)))
(define (ideque-unfold stop? make next seed) (list->ideque (unfold stop? make next seed)))
(define (ideque-unfold-right stop? make next seed) (ideque-reverse (ideque-unfold stop? make next seed)))
(define (generator->ideque next) (list->ideque (generator->list next)))

(define (ideque->generator items)
  (lambda ()
    (if (ideque-empty? items)
        (eof-object)
        (let ((item (ideque-front items)))
          (set! items (ideque-remove-front items))
          item))))

;;; The ends

(define (ideque-length items) (+ (front-length items) (back-length items)))
(define (ideque-empty? items) (= (ideque-length items) 0))
(define (ideque-reverse items) (halves (back-of items) (back-length items) (front-of items) (front-length items)))

(define (ideque-front items)
  (cond ((pair? (front-of items)) (car (front-of items)))
        ((pair? (back-of items)) (car (back-of items)))
        (else (error "the ideque is empty"))))

(define (ideque-add-front items item)
  (balanced (cons item (front-of items)) (+ (front-length items) 1) (back-of items) (back-length items)))

(define (ideque-remove-front items)
  (cond ((pair? (front-of items))
         (balanced (cdr (front-of items)) (- (front-length items) 1) (back-of items) (back-length items)))
        ((pair? (back-of items)) (ideque))
        (else (error "the ideque is empty"))))

(define (ideque-back items) (ideque-front (ideque-reverse items)))
(define (ideque-add-back items item) (ideque-reverse (ideque-add-front (ideque-reverse items) item)))
(define (ideque-remove-back items) (ideque-reverse (ideque-remove-front (ideque-reverse items))))

;;; The whole

(define (ideque= same? . all) (apply list= same? (map ideque->list all)))
(define (ideque-any accept? items) (any accept? (ideque->list items)))
(define (ideque-every accept? items) (every accept? (ideque->list items)))
(define (ideque-ref items index) (list-ref (ideque->list items) index))
(define (ideque-take items count) (list->ideque (take (ideque->list items) count)))
(define (ideque-drop items count) (list->ideque (drop (ideque->list items) count)))
(define (ideque-take-right items count) (ideque-reverse (ideque-take (ideque-reverse items) count)))
(define (ideque-drop-right items count) (ideque-reverse (ideque-drop (ideque-reverse items) count)))
(define (ideque-split-at items count) (values (ideque-take items count) (ideque-drop items count)))
(define (ideque-append . all) (list->ideque (append-map ideque->list all)))
(define (ideque-count accept? items) (count accept? (ideque->list items)))
(define (ideque-zip . all) (list->ideque (apply zip (map ideque->list all))))
(define (ideque-map procedure items) (list->ideque (map procedure (ideque->list items))))
(define (ideque-filter-map procedure items) (list->ideque (filter-map procedure (ideque->list items))))
(define (ideque-append-map procedure items) (list->ideque (append-map procedure (ideque->list items))))
(define (ideque-for-each procedure items) (for-each procedure (ideque->list items)))
(define (ideque-for-each-right procedure items) (ideque-for-each procedure (ideque-reverse items)))
(define (ideque-fold combine seed items) (fold combine seed (ideque->list items)))
(define (ideque-fold-right combine seed items) (ideque-fold combine seed (ideque-reverse items)))
(define (ideque-filter keep? items) (list->ideque (filter keep? (ideque->list items))))
(define (ideque-remove drop? items) (list->ideque (remove drop? (ideque->list items))))
(define (ideque-take-while keep? items) (list->ideque (take-while keep? (ideque->list items))))
(define (ideque-drop-while drop? items) (list->ideque (drop-while drop? (ideque->list items))))
(define (ideque-take-while-right keep? items) (ideque-reverse (ideque-take-while keep? (ideque-reverse items))))
(define (ideque-drop-while-right drop? items) (ideque-reverse (ideque-drop-while drop? (ideque-reverse items))))

(define (in-two divide accept? items)
  (let-values (((first second) (divide accept? (ideque->list items))))
    (values (list->ideque first) (list->ideque second))))

(define (ideque-partition accept? items) (in-two partition accept? items))
(define (ideque-span accept? items) (in-two span accept? items))
(define (ideque-break accept? items) (in-two break accept? items))

(define* (ideque-find accept? items (failure (lambda () #f)))
  (cond ((find-tail accept? (ideque->list items)) => car) (else (failure))))

(define (ideque-find-right accept? items . failure) (apply ideque-find accept? (ideque-reverse items) failure))
