;;; (loop [name] (clause ...) [=> result] body ...)
;;;
;;; An iterator is a macro, used as (iterator ((variable ...) (argument ...)) next . rest). It gives
;;; (next (outer binding ...) ((cursor first step) ...) (done? ...) (inner binding ...) (final binding ...) . rest).

(define-syntax for (syntax-rules ()))

(define-syntax loop
  (syntax-rules ()
    ((_ (clause ...) body ...) (gather (clause ...) () () () () () () () again (body ... (again))))
    ((_ name (clause ...) body ...) (gather (clause ...) () () () () () () () name (body ...)))))

(define-syntax gather
  (syntax-rules (for with while until =>)
    ((_ () outer own cursors tests inner checks final name (=> result body ...))
     (finish outer own cursors tests inner checks final name result (body ...)))
    ((_ () outer own cursors tests inner checks final name body)
     (finish outer own cursors tests inner checks final name (if #f #f) body))
    ((_ ((for variable ... (iterator argument ...)) . clauses) . state)
     (iterator ((variable ...) (argument ...)) add-iterator clauses . state))
    ((_ ((while test) . clauses) . state) (gather ((until (not test)) . clauses) . state))
    ((_ ((until test) . clauses) outer own cursors tests inner (check ...) . state)
     (gather clauses outer own cursors tests inner (check ... test) . state))
    ((_ ((with . variable) . clauses) . state) (gather (variable . clauses) . state))
    ((_ ((variable first) . clauses) . state) (gather ((variable first variable) . clauses) . state))
    ((_ ((variable first step) . clauses) outer (own ...) . state)
     (gather clauses outer (own ... (variable first step)) . state))))

(define-syntax add-iterator
  (syntax-rules ()
    ((_ (o ...) (c ...) (t ...) (i ...) (f ...) clauses (outer ...) own (cursor ...) (test ...) (inner ...) checks
        (final ...) . state)
     (gather clauses (outer ... o ...) own (cursor ... c ...) (test ... t ...) (inner ... i ...) checks
             (final ... f ...) . state))))

(define-syntax finish
  (syntax-rules ()
    ((_ outer (own ...) (cursor ...) . state) (build outer (own ... cursor ...) . state))))

(define-syntax build
  (syntax-rules ()
    ((_ outer ((variable first step) ...) (test ...) inner (check ...) final name result (body ...))
     (let* outer
       (let turn ((variable first) ...)
         (let ((done (lambda () (let* final result))))
           (if (or test ...)
               (done)
               (let* inner
                 (if (or check ...)
                     (done)
                     (let-syntax ((name (syntax-rules () ((_ . updates) (go-on turn ((variable step) ...) updates)))))
                       body ...))))))))))

;; The next values are those given in order, those given as (=> variable value), and otherwise the steps.
(define-syntax go-on
  (er-macro-transformer
   (lambda (form rename compare)
     (define (named? update) (and (pair? update) (identifier? (car update)) (compare (car update) (rename '=>))))
     (define (next variables updates)
       (cond ((null? variables) (if (every named? updates) '() (error "loop: more values than variables")))
             ((any (lambda (update) (and (named? update) (compare (cadr update) (caar variables)) update)) updates)
              => (lambda (update) (cons (list-ref update 2) (next (cdr variables) updates))))
             ((and (pair? updates) (not (named? (car updates))))
              (cons (car updates) (next (cdr variables) (cdr updates))))
             (else (cons (cadr (car variables)) (next (cdr variables) updates)))))
     (cons (cadr form) (next (list-ref form 2) (list-ref form 3))))))

;;; Lists and ports

(define-syntax in-list
  (syntax-rules ()
    ((_ ((item) source) . rest) (in-list ((item pair) source) . rest))
    ((_ (variables (items)) . rest) (in-list (variables (items cdr)) . rest))
    ((_ ((item pair) (items step)) next . rest)
     (next () ((pair items tail)) ((not (pair? pair))) ((item (car pair)) (tail (step pair))) () . rest))))

(define-syntax in-lists
  (syntax-rules ()
    ((_ ((items) source) . rest) (in-lists ((items pairs) source) . rest))
    ((_ (variables (lists)) . rest) (in-lists (variables (lists cdr)) . rest))
    ((_ (variables (lists step)) . rest) (in-lists (variables (lists step null?)) . rest))
    ((_ ((items pairs) (lists step done?)) next . rest)
     (next () ((pairs lists (map step pairs))) ((or (null? pairs) (any done? pairs))) ((items (map car pairs))) ()
           . rest))))

(define-syntax in-port
  (syntax-rules ()
    ((_ (variables ()) . rest) (in-port (variables ((current-input-port))) . rest))
    ((_ (variables (source)) . rest) (in-port (variables (source read-char)) . rest))
    ((_ (variables (source reader)) . rest) (in-port (variables (source reader eof-object?)) . rest))
    ((_ ((item) (source reader end?)) next . rest)
     (next ((port source) (read reader)) ((item (read port) (read port))) ((end? item)) () () . rest))))

(define-syntax in-file
  (syntax-rules ()
    ((_ (variables (path)) . rest) (in-file (variables (path read-char)) . rest))
    ((_ (variables (path reader)) . rest) (in-file (variables (path reader eof-object?)) . rest))
    ((_ ((item) (path reader end?)) next . rest)
     (next ((port (open-input-file path)) (read reader)) ((item (read port) (read port))) ((end? item)) ()
           ((closed (close-port port))) . rest))))

;;; Indexes. Going down, the first is one step below the start, and the last is the limit.

(define-syntax define-indexers
  (syntax-rules ()
    ((_ forward backward length ref)
     (begin
       (define-syntax forward
         (syntax-rules ()
           ((_ ((item) source) . rest) (forward ((item index) source) . rest))
           ((_ (variables (items)) . rest) (forward (variables (items 0)) . rest))
           ((_ (variables (items start)) . rest) (forward (variables (items start #f)) . rest))
           ((_ ((item index) (items start end)) next . rest)
            (next ((all items) (limit (or end (length all)))) ((index start (+ index 1))) ((>= index limit))
                  ((item (ref all index))) () . rest))))
       (define-syntax backward
         (syntax-rules ()
           ((_ ((item) source) . rest) (backward ((item index) source) . rest))
           ((_ (variables (items)) . rest) (backward (variables (items #f)) . rest))
           ((_ (variables (items end)) . rest) (backward (variables (items end 0)) . rest))
           ((_ ((item index) (items end start)) next . rest)
            (next ((all items) (limit start)) ((index (- (or end (length all)) 1) (- index 1))) ((< index limit))
                  ((item (ref all index))) () . rest))))))))

(define-indexers in-string in-string-reverse string-length string-ref)
(define-indexers in-vector in-vector-reverse vector-length vector-ref)
(define-indexers in-bytevector in-bytevector-reverse bytevector-length bytevector-u8-ref)

(define-syntax in-substrings
  (syntax-rules ()
    ((_ ((part) (size text)) next . rest)
     (next ((count size) (whole text)) ((start 0 (+ start 1))) ((> (+ start count) (string-length whole)))
           ((part (substring whole start (+ start count)))) () . rest))))

(define-syntax define-counter
  (syntax-rules ()
    ((_ name move skipped past?)
     (define-syntax name
       (syntax-rules (to by)
         ((_ (variables (start)) . rest) (name (variables (start (to #f) (by 1))) . rest))
         ((_ (variables (start (to end))) . rest) (name (variables (start (to end) (by 1))) . rest))
         ((_ (variables (start (by size))) . rest) (name (variables (start (to #f) (by size))) . rest))
         ((_ (variables (start (by size) (to end))) . rest) (name (variables (start (to end) (by size))) . rest))
         ((_ ((number) (start (to end) (by size))) next . rest)
          (next ((limit end) (step size)) ((number (move start (* skipped step)) (move number step)))
                ((and limit (past? number limit))) () () . rest)))))))

(define-counter up-from + 0 >=)
(define-counter down-from - 1 <)

;;; Accumulators: (for total (summing [(initial value)] expression [(if test)]))

(define-syntax define-accumulator
  (syntax-rules ()
    ((_ name empty add arrange)
     (define-syntax name
       (syntax-rules (initial if)
         ((_ ((result) ((initial first) item)) . rest) (name ((result) ((initial first) item (if #t))) . rest))
         ((_ ((result) ((initial first) item (if test))) next . rest)
          (next () ((sum (arrange first) (if test (add item sum) sum))) () () ((result (arrange sum))) . rest))
         ((_ (variables (item . test)) . rest) (name (variables ((initial empty) item . test)) . rest)))))))

(define-accumulator listing '() cons reverse)
(define-accumulator listing-reverse '() cons values)
(define-accumulator appending '() append-reverse reverse)
(define-accumulator appending-reverse '() append-reverse values)
(define-accumulator summing 0 + values)
(define-accumulator multiplying 1 * values)
