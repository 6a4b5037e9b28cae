;;; SRFI 113: sets and bags. Each is a table from elements to their counts, and in a set no count passes one.
;;; So one procedure serves both, and makes whichever kind it is given.

(define-record-type collection (wrap bag? comparator table) collection?
  (bag? repeats?)
  (comparator element-comparator)
  (table table-of))

(define (set? object) (and (collection? object) (not (repeats? object))))
(define (bag? object) (and (collection? object) (repeats? object)))
(print-as-sets! collection)

(define (empty bag? comparator) (wrap bag? comparator (make-hash-table comparator)))
(define (copy items) (wrap (repeats? items) (element-comparator items) (copy-table (table-of items))))
(define (bag-element-count items element) (hash-table-ref/default (table-of items) element 0))

(define (set-count! items element count)
  (if (> count 0)
      (hash-table-set! (table-of items) element (if (repeats? items) count 1))
      (hash-table-delete! (table-of items) element))
  items)

(define (bag-increment! items element count)
  (comparator-check-type (element-comparator items) element)
  (set-count! items element (+ (bag-element-count items element) count)))

(define (bag-decrement! items element count) (bag-increment! items element (- count)))

(define (pure change!)
  (lambda (items . arguments) (apply change! (copy items) arguments)))

;;; Constructors and conversions

(define (add-all! items elements) (fold (lambda (element items) (bag-increment! items element 1)) items elements))
(define (list->set comparator elements) (add-all! (empty #f comparator) elements))
(define (list->bag comparator elements) (add-all! (empty #t comparator) elements))
(define (set comparator . elements) (list->set comparator elements))
(define (bag comparator . elements) (list->bag comparator elements))

;; The SRFI's text and its implementations differ on whether the comparator comes first, here and in mapping.
(define (unfolding collect)
  (lambda (a b c d e) (if (comparator? a) (collect a (unfold b c d e)) (collect e (unfold a b c d)))))

(define set-unfold (unfolding list->set))
(define bag-unfold (unfolding list->bag))

(define (bag->alist items) (hash-table->alist (table-of items)))
(define (listed items) (append-map (lambda (entry) (make-list (cdr entry) (car entry))) (bag->alist items)))

(define (alist->bag comparator alist)
  (fold (lambda (entry items) (bag-increment! items (car entry) (cdr entry))) (empty #t comparator) alist))

(define (bag->set items) (sum! (empty #f (element-comparator items)) items))
(define (set->bag items) (sum! (empty #t (element-comparator items)) items))

;;; Predicates and accessors

(define (contains? items element) (hash-table-contains? (table-of items) element))
(define (bag-unique-size items) (hash-table-size (table-of items)))
(define (empty? items) (= (bag-unique-size items) 0))
(define (disjoint? a b) (not (any? (lambda (element) (contains? b element)) (alike a b))))

;; The first, if it can be combined with the other. Comparators that were made alike count as one.
(define (alike items other)
  (define (equality items) (comparator-equality-predicate (element-comparator items)))
  (if (same-code? (equality items) (equality other)) items (error "these have different comparators:" items other)))

(define (size items)
  (if (repeats? items) (fold + 0 (hash-table-values (table-of items))) (bag-unique-size items)))

(define (stored items element default)
  (let ((index (find-entry (table-of items) element)))
    (if index (entry-key (table-of items) index) default)))

;;; Updaters

(define (adjoin! items . elements) (add-all! items elements))
(define (delete-all! items elements) (fold (lambda (element items) (bag-decrement! items element 1)) items elements))
(define (delete! items . elements) (delete-all! items elements))

(define (replace! items element)
  (let ((count (bag-element-count items element)))
    (bag-increment! (set-count! items element 0) element count)))

(define adjoin (pure adjoin!))
(define delete (pure delete!))
(define delete-all (pure delete-all!))
(define replace (pure replace!))

(define (search! items element failure success)
  (if (contains? items element)
      (success (stored items element #f)
               (lambda (new result) (values (replace! (adjoin! (delete! items element) new) new) result))
               (lambda (result) (values (delete! items element) result)))
      (failure (lambda (result) (values (adjoin! items element) result))
               (lambda (result) (values items result)))))

;;; The whole collection

(define (bag-fold-unique combine seed items) (fold-entries combine seed (table-of items)))
(define (bag-for-each-unique procedure items) (hash-table-walk (table-of items) procedure))
(define (fold-elements combine seed items) (fold combine seed (listed items)))
(define (for-each-element procedure items) (for-each procedure (listed items)))

(define (find-element accept? items failure)
  (let ((found (find-tail accept? (hash-table-keys (table-of items)))))
    (if found (car found) (failure))))

(define (count-elements accept? items)
  (bag-fold-unique (lambda (element count total) (if (accept? element) (+ total count) total)) 0 items))

(define (any? accept? items) (and (find-tail accept? (hash-table-keys (table-of items))) #t))
(define (every? accept? items) (not (any? (lambda (element) (not (accept? element))) items)))

(define (map-elements comparator procedure items)
  (if (procedure? comparator)
      (map-elements (if (comparator? procedure) procedure (error "expected a comparator, got" procedure)) comparator
                    items)
      (bag-fold-unique (lambda (element count result) (bag-increment! result (procedure element) count))
                       (empty (repeats? items) comparator)
                       items)))

(define (recount! items change)
  (bag-fold-unique (lambda (element count items) (set-count! items element (change element count))) items items))

(define (filter! keep? items) (recount! items (lambda (element count) (if (keep? element) count 0))))
(define (remove! drop? items) (filter! (lambda (element) (not (drop? element))) items))
(define (filter keep? items) (filter! keep? (copy items)))
(define (remove drop? items) (remove! drop? (copy items)))

(define (partition accept? items)
  (let ((accepted (filter accept? items)))
    (values accepted (difference items accepted))))

;;; Subsets

(define (within? a b) (every? (lambda (element) (<= (bag-element-count a element) (bag-element-count b element))) a))

(define (chained related?)
  (lambda (first . more) (every (lambda (a b) (related? (alike a b) b)) (cons first more) more)))

(define same? (chained (lambda (a b) (and (= (size a) (size b)) (within? a b)))))
(define subset? (chained within?))
(define superset? (chained (lambda (a b) (within? b a))))
(define proper-subset? (chained (lambda (a b) (and (< (size a) (size b)) (within? a b)))))
(define proper-superset? (chained (lambda (a b) (proper-subset? b a))))

;;; Algebra

(define (merging combine)
  (define (merge! other items)
    (fold (lambda (entry items)
            (set-count! items (car entry) (combine (bag-element-count items (car entry)) (cdr entry))))
          (alike items other)
          (bag->alist other)))
  (lambda (items . others) (fold merge! items others)))

(define union! (merging max))
(define sum! (merging +))
(define difference! (merging -))
(define xor! (merging (lambda (mine theirs) (abs (- mine theirs)))))

(define (intersection! items . others)
  (recount! (fold (lambda (other items) (alike items other)) items others)
            (lambda (element count) (fold (lambda (other count) (min count (bag-element-count other element)))
                                          count
                                          others))))

(define (bag-product! factor items) (recount! items (lambda (element count) (* factor count))))
(define (bag-product factor items) (bag-product! factor (copy items)))
(define union (pure union!))
(define sum (pure sum!))
(define difference (pure difference!))
(define xor (pure xor!))
(define intersection (pure intersection!))

;;; Comparators

(define (hash-elements items)
  (bag-fold-unique (lambda (element count total)
                     (modulo (+ total (* count ((hash-table-hash-function (table-of items)) element))) (hash-bound)))
                   0
                   items))

(define set-comparator (make-comparator set? same? #f hash-elements))
(define bag-comparator (make-comparator bag? same? #f hash-elements))
