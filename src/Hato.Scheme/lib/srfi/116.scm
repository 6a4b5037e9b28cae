;;; SRFI 116: immutable lists. What has to visit every element anyway is left to SRFI 1.

(define-record-type <ipair> (ipair head tail) ipair?
  (head icar)
  (tail icdr))

(make-transparent! <ipair>)

(define (icaar pair) (icar (icar pair)))
(define (icadr pair) (icar (icdr pair)))
(define (icdar pair) (icdr (icar pair)))
(define (icddr pair) (icdr (icdr pair)))
(define (icaaar pair) (icar (icaar pair)))
(define (icaadr pair) (icar (icadr pair)))
(define (icadar pair) (icar (icdar pair)))
(define (icaddr pair) (icar (icddr pair)))
(define (icdaar pair) (icdr (icaar pair)))
(define (icdadr pair) (icdr (icadr pair)))
(define (icddar pair) (icdr (icdar pair)))
(define (icdddr pair) (icdr (icddr pair)))
(define (icaaaar pair) (icar (icaaar pair)))
(define (icaaadr pair) (icar (icaadr pair)))
(define (icaadar pair) (icar (icadar pair)))
(define (icaaddr pair) (icar (icaddr pair)))
(define (icadaar pair) (icar (icdaar pair)))
(define (icadadr pair) (icar (icdadr pair)))
(define (icaddar pair) (icar (icddar pair)))
(define (icadddr pair) (icar (icdddr pair)))
(define (icdaaar pair) (icdr (icaaar pair)))
(define (icdaadr pair) (icdr (icaadr pair)))
(define (icdadar pair) (icdr (icadar pair)))
(define (icdaddr pair) (icdr (icaddr pair)))
(define (icddaar pair) (icdr (icdaar pair)))
(define (icddadr pair) (icdr (icdadr pair)))
(define (icdddar pair) (icdr (icddar pair)))
(define (icddddr pair) (icdr (icdddr pair)))

(define (ififth items) (ilist-ref items 4))
(define (isixth items) (ilist-ref items 5))
(define (iseventh items) (ilist-ref items 6))
(define (ieighth items) (ilist-ref items 7))
(define (ininth items) (ilist-ref items 8))
(define (itenth items) (ilist-ref items 9))

;;; Conversion

(define (prepend items tail) (fold ipair tail (reverse items)))

(define (list->ilist items)
  (do ((rest items (cdr rest)) (done '() (cons (car rest) done)))
      ((not (pair? rest)) (fold ipair rest done))))

(define (ilist->list items)
  (do ((rest items (icdr rest)) (done '() (cons (icar rest) done)))
      ((not (ipair? rest)) (append-reverse done rest))))

(define (listed items) (if (ilist? items) (ilist->list items) (error "expected an ilist, got" items)))

(define (pair->ipair pair) (ipair (car pair) (cdr pair)))
(define (ipair->pair pair) (cons (icar pair) (icdr pair)))
(define (tree->itree tree) (if (pair? tree) (ipair (tree->itree (car tree)) (tree->itree (cdr tree))) tree))
(define (itree->tree tree) (if (ipair? tree) (cons (itree->tree (icar tree)) (itree->tree (icdr tree))) tree))

(define (rebuilt join tree)
  (cond ((pair? tree) (join (rebuilt join (car tree)) (rebuilt join (cdr tree))))
        ((ipair? tree) (rebuilt join (ipair->pair tree)))
        (else tree)))

(define (gtree->itree tree) (rebuilt ipair tree))
(define (gtree->tree tree) (rebuilt cons tree))

(define (iapply procedure . arguments)
  (apply procedure (append (drop-right arguments 1) (listed (last arguments)))))

;;; Making

(define-syntax iq
  (syntax-rules ()
    ((_ . data) (tree->itree 'data))))

(define (ilist . items) (list->ilist items))
(define (xipair tail head) (ipair head tail))
(define (ipair* . items) (prepend (drop-right items 1) (last items)))
(define (make-ilist count . fill) (list->ilist (apply make-list count fill)))
(define (ilist-tabulate count make) (list->ilist (list-tabulate count make)))
(define (ilist-copy items) (list->ilist (ilist->list items)))
(define (iiota count . more) (list->ilist (apply iota count more)))
(define (replace-icar pair item) (ipair item (icdr pair)))
(define (replace-icdr pair item) (ipair (icar pair) item))

(define* (iunfold stop? make next seed (make-tail (lambda (seed) '())))
  (do ((seed seed (next seed)) (done '() (cons (make seed) done)))
      ((stop? seed) (fold ipair (make-tail seed) done))))

(define* (iunfold-right stop? make next seed (tail '())) (fold ipair tail (unfold stop? make next seed)))

;;; Looking

(define (end-of items) (if (ipair? items) (end-of (icdr items)) items))
(define (ilist? object) (null? (end-of object)))
(define (dotted-ilist? object) (not (ilist? object)))
(define (not-ipair? object) (not (ipair? object)))
(define (null-ilist? items) (and (not (ipair? items)) (null? (listed items))))
(define (ilist= same? . lists) (apply list= same? (map listed lists)))
(define (ilength items) (length (listed items)))
(define (icar+icdr pair) (values (icar pair) (icdr pair)))
(define (ilist-ref items index) (icar (idrop items index)))
(define (last-ipair items) (if (ipair? (icdr items)) (last-ipair (icdr items)) items))
(define (ilast items) (icar (last-ipair items)))

(define (itake items count) (if (= count 0) '() (ipair (icar items) (itake (icdr items) (- count 1)))))
(define (idrop items count) (if (= count 0) items (idrop (icdr items) (- count 1))))
(define (isplit-at items count) (values (itake items count) (idrop items count)))

(define (pairs-of items) (unfold not-ipair? values icdr items))
(define (itake-right items count) (idrop items (- (length (pairs-of items)) count)))
(define (idrop-right items count) (itake items (- (length (pairs-of items)) count)))

;;; Joining, folding and mapping

(define (joined lists) (reduce-right (lambda (items tail) (prepend (listed items) tail)) '() lists))
(define (iappend . lists) (joined lists))
(define (iconcatenate lists) (joined (listed lists)))
(define (iappend-reverse items tail) (fold ipair tail (listed items)))
(define (ireverse items) (iappend-reverse items '()))
(define (izip . lists) (apply imap ilist lists))

(define (unzipped rows count)
  (apply values (list-tabulate count (lambda (index) (imap (lambda (row) (ilist-ref row index)) rows)))))

(define (iunzip1 rows) (unzipped rows 1))
(define (iunzip2 rows) (unzipped rows 2))
(define (iunzip3 rows) (unzipped rows 3))
(define (iunzip4 rows) (unzipped rows 4))
(define (iunzip5 rows) (unzipped rows 5))

(define (icount accept? . lists) (apply count accept? (map listed lists)))
(define (ifold combine seed . lists) (apply fold combine seed (map listed lists)))
(define (ifold-right combine seed . lists) (apply fold-right combine seed (map listed lists)))
(define (ipair-fold combine seed . lists) (apply fold combine seed (map pairs-of lists)))
(define (ipair-fold-right combine seed . lists) (apply fold-right combine seed (map pairs-of lists)))
(define (ireduce combine identity items) (reduce combine identity (listed items)))
(define (ireduce-right combine identity items) (reduce-right combine identity (listed items)))
(define (imap procedure . lists) (list->ilist (apply map procedure (map listed lists))))
(define (iappend-map procedure . lists) (joined (apply map procedure (map listed lists))))
(define (ifilter-map procedure . lists) (list->ilist (apply filter-map procedure (map listed lists))))
(define (ifor-each procedure . lists) (apply for-each procedure (map listed lists)))
(define (ipair-for-each procedure . lists) (apply for-each procedure (map pairs-of lists)))

;;; Filtering and searching

(define (negated accept?) (lambda arguments (not (apply accept? arguments))))
(define (ifilter keep? items) (list->ilist (filter keep? (listed items))))
(define (iremove drop? items) (list->ilist (remove drop? (listed items))))

(define (ipartition accept? items)
  (let-values (((in out) (partition accept? (listed items))))
    (values (list->ilist in) (list->ilist out))))

(define (ifind-tail accept? items)
  (and (not (null-ilist? items)) (if (accept? (icar items)) items (ifind-tail accept? (icdr items)))))

(define (ifind accept? items) (cond ((ifind-tail accept? items) => icar) (else #f)))
(define (iany accept? . lists) (apply any accept? (map ilist->list lists)))
(define (ievery accept? . lists) (apply every accept? (map ilist->list lists)))
(define (ilist-index accept? . lists) (apply list-index accept? (map ilist->list lists)))

(define (ispan accept? items)
  (do ((rest items (icdr rest)) (done '() (cons (icar rest) done)))
      ((or (null-ilist? rest) (not (accept? (icar rest)))) (values (fold ipair '() done) rest))))

(define (ibreak accept? items) (ispan (negated accept?) items))
(define (itake-while accept? items) (let-values (((front rest) (ispan accept? items))) front))
(define (idrop-while accept? items) (or (ifind-tail (negated accept?) items) '()))

(define* (imember item items (same? equal?)) (ifind-tail (lambda (other) (same? item other)) items))
(define (imemq item items) (imember item items eq?))
(define (imemv item items) (imember item items eqv?))
(define* (idelete item items (same? equal?)) (iremove (lambda (other) (same? item other)) items))
(define* (idelete-duplicates items (same? equal?)) (list->ilist (delete-duplicates (listed items) same?)))

(define* (iassoc key entries (same? equal?)) (ifind (lambda (entry) (same? key (icar entry))) entries))
(define (iassq key entries) (iassoc key entries eq?))
(define (iassv key entries) (iassoc key entries eqv?))
(define (ialist-cons key value entries) (ipair (ipair key value) entries))
(define* (ialist-delete key entries (same? equal?)) (iremove (lambda (entry) (same? key (icar entry))) entries))

;;; Comparators

(define (comparing-by part type? comparator)
  (make-comparator (lambda (object) (and (type? object) (comparator-test-type comparator (part object))))
                   (lambda (a b) (=? comparator (part a) (part b)))
                   (and (comparator-ordered? comparator) (lambda (a b) (<? comparator (part a) (part b))))
                   (and (comparator-hashable? comparator)
                        (lambda (object) (comparator-hash comparator (part object))))))

(define (make-icar-comparator comparator) (comparing-by icar ipair? comparator))
(define (make-icdr-comparator comparator) (comparing-by icdr ipair? comparator))
(define (make-ipair-comparator heads tails) (comparing-by ipair->pair ipair? (make-pair-comparator heads tails)))
(define (make-ilist-comparator elements) (make-list-comparator elements ilist? null? icar icdr))

;; The empty list comes first, then pairs, and then anything else.
(define (make-improper-ilist-comparator elements)
  (define (rank object) (cond ((null? object) 0) ((ipair? object) 1) (else 2)))
  (define (same? a b)
    (and (= (rank a) (rank b))
         (case (rank a)
           ((0) #t)
           ((1) (and (same? (icar a) (icar b)) (same? (icdr a) (icdr b))))
           (else (=? elements a b)))))
  (define (less? a b)
    (case (and (= (rank a) (rank b)) (rank a))
      ((#f 0) (< (rank a) (rank b)))
      ((1) (if (same? (icar a) (icar b)) (less? (icdr a) (icdr b)) (less? (icar a) (icar b))))
      (else (<? elements a b))))
  (define (hash object)
    (case (rank object)
      ((0) 0)
      ((1) (modulo (+ (* 31 (hash (icdr object))) (hash (icar object)) 1) (hash-bound)))
      (else (comparator-hash elements object))))
  (make-comparator #t same? (and (comparator-ordered? elements) less?) (and (comparator-hashable? elements) hash)))

(define ipair-comparator (comparing-by itree->tree ipair? default-comparator))
(define ilist-comparator (comparing-by itree->tree ilist? default-comparator))
