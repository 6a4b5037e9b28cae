;;; A mapping is a tree of its keys. A hashmap is a tree of hashes, each with an alist of the entries that have it.

(define-record-type mapping (wrap hashed? comparator tree size) map?
  (hashed? hashed?)
  (comparator key-comparator)
  (tree tree-of)
  (size size))

(define (mapping? object) (and (map? object) (not (hashed? object))))
(define (hashmap? object) (and (map? object) (hashed? object)))

(define (empty hashed? comparator)
  (if (comparator? comparator) (wrap hashed? comparator #f 0) (error "expected a comparator, got" comparator)))

(define (emptied items) (empty (hashed? items) (key-comparator items)))
(define (ordering items) (comparator-ordering-predicate (key-comparator items)))
(define (equality items) (comparator-equality-predicate (key-comparator items)))
(define (with-tree items tree) (wrap #f (key-comparator items) tree (tree-size tree)))
(define (copy items) (wrap (hashed? items) (key-comparator items) (tree-of items) (size items)))

;;; The operations in which the two differ

(define (bucket items hash) (cond ((tree-find < (tree-of items) hash) => node-value) (else '())))

(define (changing-bucket items key change)
  (let* ((hash (comparator-hash (key-comparator items) key))
         (old (bucket items hash))
         (new (change (alist-delete key old (equality items)))))
    (wrap #t
          (key-comparator items)
          (if (null? new) (tree-delete < (tree-of items) hash) (tree-put < (tree-of items) hash new))
          (+ (size items) (- (length new) (length old))))))

;; A pair of the key as it is stored and its value, or #f.
(define (look-up items key)
  (if (hashed? items)
      (assoc key (bucket items (comparator-hash (key-comparator items) key)) (equality items))
      (let ((node (tree-find (ordering items) (tree-of items) key)))
        (and node (cons (node-key node) (node-value node))))))

(define (with items key value)
  (if (hashed? items)
      (changing-bucket items key (lambda (others) (cons (cons key value) others)))
      (with-tree items (tree-put (ordering items) (tree-of items) key value))))

(define (without items key)
  (if (hashed? items)
      (changing-bucket items key values)
      (with-tree items (tree-delete (ordering items) (tree-of items) key))))

(define (fold-entries combine seed items)
  (define (fold-bucket hash entries seed)
    (fold (lambda (entry seed) (combine (car entry) (cdr entry) seed)) seed entries))
  (tree-fold (if (hashed? items) fold-bucket combine) seed (tree-of items)))

(define* (pop items (failure (lambda () (error "there is nothing to pop"))))
  (let ((node (tree-first (tree-of items))))
    (if node
        (let ((entry (if (hashed? items) (car (node-value node)) (cons (node-key node) (node-value node)))))
          (values (without items (car entry)) (car entry) (cdr entry)))
        (failure))))

;;; One key

(define (contains? items key) (and (look-up items key) #t))
(define (ref/default items key default) (cond ((look-up items key) => cdr) (else default)))

(define* (ref items key (failure (lambda () (error "there is no such key:" key))) (success values))
  (let ((entry (look-up items key)))
    (if entry (success (cdr entry)) (failure))))

(define (with-new items key value) (if (contains? items key) items (with items key value)))

(define (by-twos add items arguments)
  (if (null? arguments) items (by-twos add (add items (car arguments) (cadr arguments)) (cddr arguments))))

(define (adjoin items . arguments) (by-twos with-new items arguments))
(define (put items . arguments) (by-twos with items arguments))
(define (replace items key value) (if (contains? items key) (with items key value) items))
(define (delete-all items keys) (fold (lambda (key items) (without items key)) items keys))
(define (delete items . keys) (delete-all items keys))
(define (update items key change . more) (with items key (change (apply ref items key more))))
(define (update/default items key change default) (with items key (change (ref/default items key default))))

(define (intern items key failure)
  (ref items key
       (lambda () (let ((value (failure))) (values (with items key value) value)))
       (lambda (value) (values items value))))

(define (search items key failure success)
  (let ((entry (look-up items key)))
    (if entry
        (success (car entry)
                 (cdr entry)
                 (lambda (new-key value result) (values (with (without items key) new-key value) result))
                 (lambda (result) (values (without items key) result)))
        (failure (lambda (value result) (values (with items key value) result))
                 (lambda (result) (values items result))))))

;;; The whole

(define (empty? items) (= (size items) 0))
(define (map->list procedure items) (reverse (fold-entries (lambda (k v done) (cons (procedure k v) done)) '() items)))
(define (entries->alist items) (map->list cons items))
(define (keys items) (map->list (lambda (key value) key) items))
(define (all-values items) (map->list (lambda (key value) value) items))
(define (entries items) (values (keys items) (all-values items)))
(define (for-each-entry procedure items) (fold-entries (lambda (k v nothing) (procedure k v) nothing) (if #f #f) items))
(define (count-entries accept? items) (fold-entries (lambda (k v count) (if (accept? k v) (+ count 1) count)) 0 items))
(define (adjoin-alist items alist) (fold (lambda (entry items) (with-new items (car entry) (cdr entry))) items alist))

(define (first-entry accept? items)
  (any (lambda (entry) (and (accept? (car entry) (cdr entry)) entry)) (entries->alist items)))

(define (find-entry accept? items failure)
  (let ((entry (first-entry accept? items)))
    (if entry (values (car entry) (cdr entry)) (failure))))

(define (any? accept? items) (and (first-entry accept? items) #t))
(define (every? accept? items) (not (first-entry (lambda (key value) (not (accept? key value))) items)))
(define (disjoint? a b) (not (any? (lambda (key value) (contains? b key)) a)))

(define (unfold-entries items stop? make next seed)
  (if (stop? seed)
      items
      (let-values (((key value) (make seed)))
        (unfold-entries (with-new items key value) stop? make next (next seed)))))

(define (map-entries procedure comparator items)
  (fold-entries (lambda (key value result) (let-values (((key value) (procedure key value))) (with result key value)))
                (empty (hashed? items) comparator)
                items))

(define (filter-entries keep? items)
  (fold-entries (lambda (key value kept) (if (keep? key value) (with kept key value) kept)) (emptied items) items))

(define (remove-entries drop? items) (filter-entries (lambda (key value) (not (drop? key value))) items))

(define (partition-entries accept? items)
  (let ((accepted (filter-entries accept? items)))
    (values accepted (difference items accepted))))

;;; Comparing and combining

(define (within? comparator a b)
  (every? (lambda (key value) (ref b key (lambda () #f) (lambda (other) (=? comparator value other)))) a))

(define (chained sized? ordered)
  (lambda (comparator first . more)
    (every (lambda (a b) (and (sized? (size a) (size b)) (apply within? comparator (ordered (list a b)))))
           (cons first more)
           more)))

(define same? (chained = values))
(define submap? (chained <= values))
(define proper-submap? (chained < values))
(define supermap? (chained >= reverse))
(define proper-supermap? (chained > reverse))

(define (union items . others) (fold (lambda (other items) (adjoin-alist items (entries->alist other))) items others))
(define (difference items . others) (fold (lambda (other items) (delete-all items (keys other))) items others))
(define (xor a b) (union (difference a b) (difference b a)))

(define (intersection items . others)
  (filter-entries (lambda (key value) (every (lambda (other) (contains? other key)) others)) items))
