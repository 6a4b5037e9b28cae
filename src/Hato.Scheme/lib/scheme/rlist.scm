;;; Random-access lists, after Okasaki: a chain of complete binary trees whose sizes are the digits of a skew binary
;;; number. A tree of one element is that element, and a larger one is a vector of its first and two subtrees.

(define-record-type rpair (chain size tree rest) rpair?
  (size size-of)
  (tree tree-of)
  (rest rest-of))

(make-transparent! rpair)

(define (rcons item rest)
  (if (and (rpair? rest) (rpair? (rest-of rest)) (= (size-of rest) (size-of (rest-of rest))))
      (chain (+ 1 (* 2 (size-of rest))) (vector item (tree-of rest) (tree-of (rest-of rest))) (rest-of (rest-of rest)))
      (chain 1 item rest)))

(define (rcar pair) (if (= (size-of pair) 1) (tree-of pair) (vector-ref (tree-of pair) 0)))

(define (rcdr pair)
  (let ((half (quotient (size-of pair) 2)) (tree (tree-of pair)))
    (if (= half 0) (rest-of pair) (chain half (vector-ref tree 1) (chain half (vector-ref tree 2) (rest-of pair))))))

(define (rcaar pair) (rcar (rcar pair)))
(define (rcadr pair) (rcar (rcdr pair)))
(define (rcdar pair) (rcdr (rcar pair)))
(define (rcddr pair) (rcdr (rcdr pair)))
(define (rcaaar pair) (rcar (rcaar pair)))
(define (rcaadr pair) (rcar (rcadr pair)))
(define (rcadar pair) (rcar (rcdar pair)))
(define (rcaddr pair) (rcar (rcddr pair)))
(define (rcdaar pair) (rcdr (rcaar pair)))
(define (rcdadr pair) (rcdr (rcadr pair)))
(define (rcddar pair) (rcdr (rcdar pair)))
(define (rcdddr pair) (rcdr (rcddr pair)))
(define (rcaaaar pair) (rcar (rcaaar pair)))
(define (rcaaadr pair) (rcar (rcaadr pair)))
(define (rcaadar pair) (rcar (rcadar pair)))
(define (rcaaddr pair) (rcar (rcaddr pair)))
(define (rcadaar pair) (rcar (rcdaar pair)))
(define (rcadadr pair) (rcar (rcdadr pair)))
(define (rcaddar pair) (rcar (rcddar pair)))
(define (rcadddr pair) (rcar (rcdddr pair)))
(define (rcdaaar pair) (rcdr (rcaaar pair)))
(define (rcdaadr pair) (rcdr (rcaadr pair)))
(define (rcdadar pair) (rcdr (rcadar pair)))
(define (rcdaddr pair) (rcdr (rcaddr pair)))
(define (rcddaar pair) (rcdr (rcdaar pair)))
(define (rcddadr pair) (rcdr (rcdadr pair)))
(define (rcdddar pair) (rcdr (rcddar pair)))
(define (rcddddr pair) (rcdr (rcdddr pair)))

(define (rlist? object) (if (rpair? object) (rlist? (rest-of object)) (null? object)))
(define (list->rlist items) (fold-right rcons '() items))
(define (rlist . items) (list->rlist items))

(define (rlist->list items)
  (do ((items items (rcdr items)) (done '() (cons (rcar items) done)))
      ((null? items) (reverse done))))

;; The trees share their subtrees, so this takes logarithmic time and space.
(define* (make-rlist count (fill #f))
  (check-index 'make-rlist count)
  (let loop ((count count) (rest '()))
    (if (= count 0)
        rest
        (let grow ((size 1) (tree fill))
          (if (<= (+ size size 1) count)
              (grow (+ size size 1) (vector fill tree tree))
              (loop (- count size) (chain size tree rest)))))))

(define (rlength items) (if (null? items) 0 (+ (size-of items) (rlength (rest-of items)))))

;; Whether it has at least so many pairs.
(define (rlength<=? object count)
  (or (<= count 0) (and (rpair? object) (rlength<=? (rest-of object) (- count (size-of object))))))

(define (rappend . lists)
  (cond ((null? lists) '())
        ((null? (cdr lists)) (car lists))
        (else (fold-right rcons (apply rappend (cdr lists)) (rlist->list (car lists))))))

(define (rreverse items) (fold rcons '() (rlist->list items)))

(define (rlist-tail items count)
  (check-index 'rlist-tail count)
  (cond ((= count 0) items)
        ((>= count (size-of items)) (rlist-tail (rest-of items) (- count (size-of items))))
        (else (rlist-tail (rcdr items) (- count 1)))))

(define (rlist-ref items index) (rcar (rlist-tail items index)))

(define (with-element size tree index item)
  (let ((half (quotient size 2)))
    (define (part number) (vector-ref tree number))
    (cond ((= size 1) item)
          ((= index 0) (vector item (part 1) (part 2)))
          ((<= index half) (vector (part 0) (with-element half (part 1) (- index 1) item) (part 2)))
          (else (vector (part 0) (part 1) (with-element half (part 2) (- index half 1) item))))))

(define (rlist-set items index item)
  (check-index 'rlist-set index)
  (let ((size (size-of items)))
    (if (< index size)
        (chain size (with-element size (tree-of items) index item) (rest-of items))
        (chain size (tree-of items) (rlist-set (rest-of items) (- index size) item)))))

(define (rlist-ref/update items index update)
  (let ((item (rlist-ref items index)))
    (values item (rlist-set items index (update item)))))

(define (rmap procedure . lists) (list->rlist (apply map procedure (map rlist->list lists))))
(define (rfor-each procedure . lists) (apply for-each procedure (map rlist->list lists)))

(define (converted datum) (if (pair? datum) (rcons (converted (car datum)) (converted (cdr datum))) datum))

;; Each quotation is converted once, and keeps the result in a constant of its own.
(define (converted-once cell)
  (unless (vector-ref cell 1)
    (vector-set! cell 1 (converted (vector-ref cell 0))))
  (vector-ref cell 1))

(define-syntax rquote
  (syntax-rules ()
    ((_ datum) (converted-once '#(datum #f)))))
