;;; SRFI 115, and what chibi adds to it.

(define (regexp sre . flags)
  (compile-regexp (if (any (lambda (flag) (memq flag '(i ci case-insensitive))) flags) (list 'w/nocase sre) sre)))

(define-syntax rx
  (syntax-rules ()
    ((_ sre ...) (regexp `(: sre ...)))))

(define (valid-sre? object)
  (guard (failure (else #f))
    (regexp? (compile-regexp object))))

(define (char-set->sre set)
  (let loop ((bounds (char-set-bounds set)) (ranges '()))
    (if (null? bounds)
        (cons '/ (reverse ranges))
        (loop (cddr bounds) (cons (string (integer->char (car bounds)) (integer->char (- (cadr bounds) 1))) ranges)))))

;;; Matches

(define-record-type regexp-match (make-match regexp text base offsets) regexp-match?
  (regexp match-regexp)
  (text match-text)
  (base match-base)
  (offsets match-offsets))

(define (regexp-match-count match) (length (regexp-names (match-regexp match))))

;; Several submatches may have one name.
(define (numbers-of match field)
  (let ((numbers (if (exact-integer? field)
                     (if (<= 0 field (regexp-match-count match)) (list field) '())
                     (filter-map (lambda (name number) (and name (eq? name field) number))
                                 (regexp-names (match-regexp match))
                                 (iota (regexp-match-count match) 1)))))
    (if (null? numbers) (error "there is no such submatch:" field) numbers)))

(define (offset match field side)
  (any (lambda (number) (vector-ref (match-offsets match) (+ (* 2 number) side))) (numbers-of match field)))

(define (regexp-match-submatch-start match field) (offset match field 0))
(define (regexp-match-submatch-end match field) (offset match field 1))
(define (start-of match) (vector-ref (match-offsets match) 0))
(define (end-of match) (vector-ref (match-offsets match) 1))

(define (regexp-match-submatch match field)
  (let ((start (offset match field 0)))
    (and start (substring (match-text match) start (offset match field 1)))))

(define (regexp-match-submatch/list match field)
  (define numbers (numbers-of match field))
  (define (kept rest)
    (cond ((null? rest) '())
          ((memv (- (car rest) (match-base match)) numbers)
           (cons (substring (match-text match) (cadr rest) (list-ref rest 2)) (kept (list-tail rest 3))))
          (else (kept (list-tail rest 3)))))
  (let ((repetitions (kept (vector->list (match-offsets match) (* 2 (+ (regexp-match-count match) 1))))))
    (if (null? repetitions) (filter-map (lambda (number) (regexp-match-submatch match number)) numbers) repetitions)))

(define (regexp-match->list match)
  (map (lambda (number) (regexp-match-submatch match number)) (iota (+ (regexp-match-count match) 1))))

(define (regexp-match->sexp match)
  (map (lambda (name text) (if name (cons name text) text))
       (cons #f (regexp-names (match-regexp match)))
       (regexp-match->list match)))

;;; Matching

(define (run compiled text start end from whole?)
  (let ((offsets (run-regexp compiled text start end from whole?)))
    (and offsets (make-match compiled text start offsets))))

(define* (regexp-matches sre text (start 0) (end (string-length text)))
  (run (compile-regexp sre) text start end start #t))

(define* (regexp-search sre text (start 0) (end (string-length text)))
  (run (compile-regexp sre) text start end start #f))

(define (regexp-matches? sre text . range) (and (apply regexp-matches sre text range) #t))

;; After an empty match the search goes on one character later, so that it ends.
(define/range (regexp-fold sre combine seed text (finish (lambda (last-end match text seed) seed)))
  (start end (string-length text))
  (let ((compiled (compile-regexp sre)))
    (let loop ((from start) (last-end start) (seed seed))
      (let ((match (and (< from end) (run compiled text start end from #f))))
        (if match
            (loop (max (end-of match) (+ (start-of match) 1)) (end-of match) (combine last-end match text seed))
            (finish last-end #f text seed))))))

;; The text between the matches that are not empty, and those matches, by turns.
(define/range (pieces sre text) (start end (string-length text))
  (define (add last-end match text state)
    (if (= (start-of match) (end-of match))
        state
        `(,(end-of match) ,(regexp-match-submatch match 0) ,(substring text (car state) (start-of match))
          ,@(cdr state))))
  (let ((state (regexp-fold sre add (list start) text (lambda (last-end match text state) state) start end)))
    (reverse (cons (substring text (car state) end) (cdr state)))))

(define (every-other items)
  (filter-map (lambda (item index) (and (even? index) item)) items (iota (length items))))

(define (regexp-extract sre text . range) (every-other (cdr (apply pieces sre text range))))
(define (regexp-split sre text . range) (every-other (apply pieces sre text range)))

(define (regexp-partition sre text . range)
  (let ((reversed (reverse (apply pieces sre text range))))
    (reverse (if (and (pair? (cdr reversed)) (string=? (car reversed) "")) (cdr reversed) reversed))))

;;; Replacing

(define (substituted match template start end)
  (cond ((string? template) template)
        ((eq? template 'pre) (substring (match-text match) start (start-of match)))
        ((eq? template 'post) (substring (match-text match) (end-of match) end))
        ((procedure? template) (template match))
        ((list? template) (apply string-append (map (lambda (part) (substituted match part start end)) template)))
        (else (or (regexp-match-submatch match template) ""))))

(define* (regexp-replace sre text template (start 0) (end #f) (count 0))
  (let ((compiled (compile-regexp sre))
        (end (or end (string-length text))))
    (let loop ((from start) (count count))
      (let ((match (and (<= from end) (run compiled text start end from #f))))
        (cond ((not match) (substring text start end))
              ((> count 0) (loop (max (end-of match) (+ (start-of match) 1)) (- count 1)))
              (else (substituted match (list 'pre template 'post) start end)))))))

(define* (regexp-replace-all sre text template (start 0) (end (string-length text)))
  (regexp-fold sre
               (lambda (last-end match text parts)
                 `(,(substituted match template start end) ,(substring text last-end (start-of match)) ,@parts))
               '()
               text
               (lambda (last-end match text parts)
                 (apply string-append (reverse (cons (substring text last-end end) parts))))
               start
               end))

;;; Matching text that comes in parts. A state keeps it all, and matches it again each time.

(define-record-type regexp-state (state-of text accept searchers) regexp-state?
  (text state-text set-state-text!)
  (accept regexp-state-accept set-accept!)
  (searchers regexp-state-searchers set-searchers!))

(define (make-regexp-state) (state-of "" #f '()))
(define (regexp-state-matches state) (regexp-state-accept state))

(define* (regexp-advance! search? first? sre part start end (state (make-regexp-state)))
  (let ((compiled (compile-regexp sre))
        (text (string-append (if first? "" (state-text state)) (substring part start end))))
    (set-state-text! state text)
    (set-accept! state ((if search? regexp-search regexp-matches) compiled text))
    (set-searchers! state (if (regexp-wants-more? compiled text (not search?)) (list compiled) '()))
    state))
