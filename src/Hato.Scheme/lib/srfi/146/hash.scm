(define (hashmap comparator . arguments) (apply adjoin (empty #t comparator) arguments))
(define (alist->hashmap comparator alist) (adjoin-alist (empty #t comparator) alist))

(define (hashmap-unfold stop? make next seed comparator)
  (unfold-entries (empty #t comparator) stop? make next seed))

(define (make-hashmap-comparator comparator)
  (define (hash items)
    (fold-entries (lambda (key value sum) (modulo (+ sum (comparator-hash (key-comparator items) key)) (hash-bound)))
                  0
                  items))
  (make-comparator hashmap? (lambda (a b) (same? comparator a b)) #f hash))

(define hashmap-comparator (make-hashmap-comparator default-comparator))
