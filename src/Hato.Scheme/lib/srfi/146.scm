;;; SRFI 146: what mappings have by their order.

(define (mapping comparator . arguments) (apply adjoin (empty #f comparator) arguments))
(define (mapping-unfold stop? make next seed comparator) (unfold-entries (empty #f comparator) stop? make next seed))
(define (alist->mapping comparator alist) (adjoin-alist (empty #f comparator) alist))
(define (mapping-fold/reverse combine seed items) (tree-fold-right combine seed (tree-of items)))

(define (extreme pick items) (or (pick (tree-of items)) (error "the mapping is empty")))
(define (mapping-min-key items) (node-key (extreme tree-first items)))
(define (mapping-max-key items) (node-key (extreme tree-last items)))
(define (mapping-min-value items) (node-value (extreme tree-first items)))
(define (mapping-max-value items) (node-value (extreme tree-last items)))
(define (mapping-min-entry items) (values (mapping-min-key items) (mapping-min-value items)))
(define (mapping-max-entry items) (values (mapping-max-key items) (mapping-max-value items)))

(define (mapping-split items key)
  (let-values (((below same above) (tree-split (ordering items) (tree-of items) key)))
    (define (around left right)
      (with-tree items (if same (tree-join left (node-key same) (node-value same) right) (or left right))))
    (values (with-tree items below) (around below #f) (around #f #f) (around #f above) (with-tree items above))))

(define (range index items key) (list-ref (call-with-values (lambda () (mapping-split items key)) list) index))
(define (mapping-range< items key) (range 0 items key))
(define (mapping-range<= items key) (range 1 items key))
(define (mapping-range= items key) (range 2 items key))
(define (mapping-range>= items key) (range 3 items key))
(define (mapping-range> items key) (range 4 items key))

(define (mapping-key-predecessor items key failure)
  (cond ((tree-last (tree-of (mapping-range< items key))) => node-key) (else (failure))))

(define (mapping-key-successor items key failure)
  (cond ((tree-first (tree-of (mapping-range> items key))) => node-key) (else (failure))))

;; With a comparator first, or with none.
(define (mapping-catenate first . more)
  (apply (lambda (comparator left key value right)
           (with-tree (empty #f comparator) (tree-join (tree-of left) key value (tree-of right))))
         (if (comparator? first) (cons first more) `(,(key-comparator first) ,first ,@more))))

(define (make-mapping-comparator comparator)
  (define (less? a b)
    (<? (make-list-comparator (make-pair-comparator (key-comparator a) comparator) list? null? car cdr)
        (entries->alist a)
        (entries->alist b)))
  (make-comparator mapping? (lambda (a b) (same? comparator a b)) less? #f))

(define mapping-comparator (make-mapping-comparator default-comparator))
