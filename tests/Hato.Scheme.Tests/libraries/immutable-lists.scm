(import (scheme base) (only (srfi 1) iota) (srfi 69) (prefix (srfi 101) ra:) (scheme rlist) (scheme ilist)
        (scheme ideque) (scheme lseq) (srfi 121) (only (srfi 128) <? =? comparator-hash make-default-comparator)
        (check))

;;; Random-access lists

(define hundred (list->rlist (iota 100)))

(check (map (lambda (index) (rlist-ref hundred index)) (iota 100)) (iota 100))
(check (map (lambda (index) (rlist-ref (rlist-set hundred index 'x) index)) (iota 100)) (make-list 100 'x))
(check (map (lambda (count) (equal? (make-rlist count 0) (list->rlist (make-list count 0)))) (iota 40))
       (make-list 40 #t))
(check (list (rlength hundred) (rlist->list (rlist-tail hundred 97)) (rcadr hundred) (rlist? (rcons 1 2)))
       '(100 (97 98 99) 1 #f))
(check (rlist-ref (make-rlist (expt 10 12) 'a) (expt 10 11)) 'a)
(check (map (lambda (count) (rlength<=? (rlist 1 2) count)) '(0 2 3)) '(#t #t #f))
(check-values (rlist-ref/update (rlist 1 2) 1 -) 2 (rlist 1 -2))
(check (ra:append (ra:list 1) (ra:reverse (ra:map + (ra:list 1 2) (ra:list 10 20))) 5)
       (rcons 1 (rcons 22 (rcons 11 5))))
(check (let ((same (lambda () (ra:quote (1 (2)))))) (list (eq? (same) (same)) (ra:caadr (same)))) '(#t 2))
(check-error (rlist-ref hundred 100))

;;; Immutable lists

(check (list (ilist 1 2) (ipair* 1 2 (iq 3)) (iiota 2 1) (make-ilist 1 'a) (iappend (iq 1) '() (iq 2) 3))
       (list (iq 1 2) (iq 1 2 3) (iq 1 2) (iq a) (iq 1 2 . 3)))
(check (list (pair? (iq 1)) (ilist? (iq 1)) (dotted-ilist? (ipair 1 2)) (ilength (iq a b)) (ififth (iiota 9)))
       '(#f #t #t 2 4))
(check (let ((items (iq 1 2 3))) (map (lambda (tail) (eq? tail (icdr items)))
                                      (list (idrop items 1) (itake-right items 2) (imember 2 items)
                                            (idrop-while odd? items) (icdr (iappend (iq 0) (icdr items))))))
       '(#t #t #t #t #t))
(check (itree->tree (ilist (imap + (iq 1 2) (iq 3 4 5)) (ifilter odd? (iq 1 2 3)) (izip (iq 1) (iq a))
                           (iappend-map (lambda (n) (ilist n n)) (iq 1 2)) (idelete-duplicates (iq a b a))
                           (iunfold zero? - (lambda (n) (- n 1)) 2) (iunfold-right zero? - (lambda (n) (- n 1)) 2)))
       '((4 6) (1 3) ((1 a)) (1 1 2 2) (a b) (-2 -1) (-1 -2)))
(check (list (ifold cons '() (iq 1 2)) (ifold-right cons '() (iq 1 2))
             (ipair-fold (lambda (pair sum) (+ sum 1)) 0 (iq a b))
             (ireduce - 0 (iq 1 5)) (iapply + 1 (iq 2 3)) (iassv 2 (iq (1 . a) (2 . b))) (ilist-index even? (iq 1 2)))
       (list '(2 1) '(1 2) 2 4 6 (ipair 2 'b) 1))
(check-values (ispan odd? (iq 1 2 3)) (iq 1) (iq 2 3))
(check-values (iunzip2 (iq (1 a) (2 b))) (iq 1 2) (iq a b))
(check (list (<? ilist-comparator (iq 1) (iq 1 0)) (=? (make-icar-comparator (make-default-comparator)) (iq 1 2) (iq 1))
             (<? (make-improper-ilist-comparator (make-default-comparator)) (iq 1 2) (iq 1 . 2)))
       '(#t #t #t))
(check (hash-table-ref/default (alist->hash-table `((,(iq 1 2) . found))) (ilist 1 2) #f) 'found)
(check (written (ipair 1 2)) "#<ipair 1 2>")
(check-error (imap - '(1)))

;;; Deques

(check (do ((i 0 (+ i 1)) (items (ideque) (ideque-remove-front (ideque-add-back (ideque-add-back items i) (- i)))))
           ((= i 6) (ideque->list items)))
       '(3 -3 4 -4 5 -5))
(check (do ((items (ideque-tabulate 50 values) (ideque-remove-back items)) (seen '() (cons (ideque-back items) seen)))
           ((ideque-empty? items) seen))
       (iota 50))
(check (map ideque->list
            (let ((items (ideque 1 2 3 5)))
              (list (ideque-take-right items 1) (ideque-drop-while-right odd? items) (ideque-reverse items)
                    (ideque-zip items (ideque 'a)) (ideque-filter-map (lambda (n) (and (odd? n) (- n))) items)
                    (generator->ideque (ideque->generator items))
                    (ideque-unfold-right zero? - (lambda (n) (- n 1)) 2))))
       '((5) (1 2) (5 3 2 1) ((1 a)) (-1 -3 -5) (1 2 3 5) (-1 -2)))
(check (list (ideque-find-right even? (ideque 2 4 5)) (ideque-find even? (ideque) list)
             (ideque= = (ideque 1) (ideque 1.0))
             (ideque-fold-right cons '() (ideque 1 2)) (ideque-ref (ideque 'a 'b) 1))
       '(4 () #t (1 2) b))
(check-error (ideque-front (ideque)))

;;; Lazy sequences

(define made 0)
(define naturals (generator->lseq (lambda () (set! made (+ made 1)) made)))

(check (list (lseq-ref (lseq-filter even? (lseq-map * naturals naturals)) 1) made (lseq? naturals) (lseq? '(1 . 2)))
       '(16 4 #t #f))
(check (map lseq-realize
            (list (lseq-take naturals 2) (lseq-append '(a) (lseq-take-while odd? naturals)) (lseq-zip '(a) naturals)))
       '((1 2) (a 1) ((a 1))))
(check (list (lseq-index > naturals '(5 5 1)) (lseq-every < '(0 1) naturals) (lseq-any even? naturals)
             (lseq-car (lseq-memv 9 naturals)) (lseq-length (generator->lseq (generator 1 2))) (lseq=? = '(1) naturals))
       '(2 #t #t 9 2 #f))

(check-report)
