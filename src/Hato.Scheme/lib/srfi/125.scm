;;; What SRFI 125 has beyond SRFI 69.

(define (hash-table comparator . keys-and-values)
  (let ((table (make-hash-table comparator)))
    (apply hash-table-set! table keys-and-values)
    (freeze-table table)))

(define (hash-table-unfold stop? make next seed . arguments)
  (do ((table (apply make-hash-table arguments))
       (seed seed (next seed)))
      ((stop? seed) table)
    (let-values (((key value) (make seed)))
      (hash-table-set! table key value))))

(define (hash-table-empty? table) (= (hash-table-size table) 0))

(define (hash-table=? value-comparator a b)
  (define (differs? key value)
    (hash-table-ref b key (lambda () #t) (lambda (other) (not (=? value-comparator value other)))))
  (and (= (hash-table-size a) (hash-table-size b))
       (not (hash-table-find differs? a (lambda () #f)))))

(define (hash-table-intern! table key failure)
  (hash-table-ref table key
                  (lambda ()
                    (let ((value (failure)))
                      (hash-table-set! table key value)
                      value))))

(define (hash-table-pop! table)
  (let* ((index (or (last-entry table) (error "hash-table-pop!: the table is empty")))
         (key (entry-key table index))
         (value (entry-value table index)))
    (remove-entry! table index)
    (values key value)))

(define (hash-table-entries table) (values (hash-table-keys table) (hash-table-values table)))

(define (hash-table-find procedure table failure)
  (let loop ((index (entry-from table 0)))
    (if index
        (or (procedure (entry-key table index) (entry-value table index)) (loop (entry-from table (+ index 1))))
        (failure))))

(define (hash-table-count accept? table)
  (fold-entries (lambda (key value count) (if (accept? key value) (+ count 1) count)) 0 table))

(define* (hash-table-map procedure table-or-comparator (table #f))
  (let ((result (if table (make-hash-table table-or-comparator) (hash-table-empty-copy table-or-comparator))))
    (hash-table-walk (or table table-or-comparator) (lambda (key value) (hash-table-set! result key (procedure value))))
    result))

(define (hash-table-map! procedure table)
  (hash-table-walk table (lambda (key value) (hash-table-set! table key (procedure key value)))))

(define (hash-table-map->list procedure table) (map procedure (hash-table-keys table) (hash-table-values table)))

(define (hash-table-prune! unwanted? table)
  (hash-table-walk table (lambda (key value) (when (unwanted? key value) (hash-table-delete! table key)))))

(define* (hash-table-copy table (mutable? #f))
  (if mutable? (copy-table table) (freeze-table (copy-table table))))

(define (hash-table-empty-copy table)
  (new-table (hash-table-equivalence-function table) (hash-table-hash-function table)))

(define (hash-table-union! table other)
  (hash-table-walk other (lambda (key value) (hash-table-intern! table key (lambda () value))))
  table)

(define (hash-table-intersection! table other)
  (hash-table-prune! (lambda (key value) (not (hash-table-contains? other key))) table)
  table)

(define (hash-table-difference! table other)
  (hash-table-prune! (lambda (key value) (hash-table-contains? other key)) table)
  table)

(define (hash-table-xor! table other)
  (hash-table-walk other
                   (lambda (key value) (when (= (hash-table-delete! table key) 0) (hash-table-set! table key value))))
  table)
