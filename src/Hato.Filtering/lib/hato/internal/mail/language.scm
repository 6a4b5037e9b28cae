;;; The parts of the filter environment that call procedures or rewrite syntax.

;;; Mailing lists

(define (list-id)
  (any (lambda (name)
         (let ((value (header name)))
           (and value (auto-list-name value))))
       '("List-Id" "X-Mailing-List")))

;; Mail that names me is mine, unless the list has a folder already. My addresses may come as
;; arguments or as one list.
(define auto-list
  (case-lambda
    (() (auto-list #f))
    ((rename . my-addresses)
     (and-let* ((id (list-id))
                (folder ((or rename auto-list-dest) id (current-mail))))
       (and (or (null? my-addresses)
                (not (apply to/cc? my-addresses))
                (and (string? folder) (folder-exists? folder)))
            folder)))))

(define-syntax and-let*
  (syntax-rules ()
    ((_ ()) #t)
    ((_ () body ...) (let () body ...))
    ((_ ((name test))) test)
    ((_ ((test))) test)
    ((_ (name)) name)
    ((_ ((name test) later ...) body ...) (let ((name test)) (and name (and-let* (later ...) body ...))))
    ((_ ((test) later ...) body ...) (and test (and-let* (later ...) body ...)))
    ((_ (name later ...) body ...) (and name (and-let* (later ...) body ...)))))

(define-syntax keeping-match-groups
  (syntax-rules ()
    ((_ test)
     (let* ((saved (saved-match-groups)) (result test))
       (restore-match-groups saved)
       result))))

;;; Edits

;; An index counts among all the fields of the name, whether or not they are unwanted.
(define (remove-header-if name unwanted? . index)
  (let* ((texts (header-values (if (symbol? name) (symbol->string name) name)))
         (only (and (pair? index)
                    (if (negative? (car index)) (+ (length texts) 1 (car index)) (car index)))))
    (let next ((texts texts) (place 1) (places '()))
      (cond ((null? texts) (remove-headers-at name places))
            ((and (or (not only) (= place only)) (unwanted? (car texts)))
             (next (cdr texts) (+ place 1) (cons place places)))
            (else (next (cdr texts) (+ place 1) places))))))

;;; Lists, as in SRFI 1

;; Several lists are walked as one list of argument lists.
(define (spread procedure)
  (lambda (arguments) (apply procedure arguments)))

(define (any test items . more)
  (cond ((pair? more) (any (spread test) (apply map list items more)))
        ((null? items) #f)
        (else (or (test (car items)) (any test (cdr items))))))

(define (every test items . more)
  (cond ((pair? more) (every (spread test) (apply map list items more)))
        ((null? items) #t)
        ((null? (cdr items)) (test (car items)))
        (else (and (test (car items)) (every test (cdr items))))))

(define (fold step seed items . more)
  (cond ((pair? more)
         (fold (lambda (arguments seed) (apply step (append arguments (list seed))))
               seed
               (apply map list items more)))
        ((null? items) seed)
        (else (fold step (step (car items) seed) (cdr items)))))

(define (filter keep? items)
  (reverse (fold (lambda (item kept) (if (keep? item) (cons item kept) kept)) '() items)))

(define (remove drop? items)
  (filter (lambda (item) (not (drop? item))) items))

(define (find wanted? items)
  (cond ((null? items) #f)
        ((wanted? (car items)) (car items))
        (else (find wanted? (cdr items)))))

(define (last items)
  (if (pair? (cdr items)) (last (cdr items)) (car items)))

(define (append-map procedure items . more)
  (apply append (apply map procedure items more)))

;;; Strings, as in SRFI 13

(define (index-between text wanted from to step)
  (let ((wanted? (if (char? wanted) (lambda (char) (char=? char wanted)) wanted)))
    (let search ((index from))
      (cond ((= index to) #f)
            ((wanted? (string-ref text index)) index)
            (else (search (+ index step)))))))

(define (string-index text wanted)
  (and text (index-between text wanted 0 (string-length text) 1)))

(define (string-index-right text wanted)
  (and text (index-between text wanted (- (string-length text) 1) -1 -1)))

(define string-join
  (case-lambda
    ((strings) (string-join strings " "))
    ((strings separator)
     (if (null? strings)
         ""
         (apply string-append (cdr (append-map (lambda (each) (list separator each)) strings)))))))

;;; Output

(define (print . items)
  (for-each display items)
  (newline))

(define (write-line text . port)
  (apply write-string text port)
  (apply newline port))

(define (with-output-to-string thunk)
  (let ((port (open-output-string)))
    (parameterize ((current-output-port port)) (thunk))
    (get-output-string port)))

(define (with-input-from-string text thunk)
  (parameterize ((current-input-port (open-input-string text))) (thunk)))

(define (printf template . arguments)
  (let next ((chars (string->list template)) (arguments arguments))
    (define (take-argument show)
      (when (null? arguments) (error "printf: too few arguments for" template))
      (show (car arguments))
      (next (cddr chars) (cdr arguments)))
    (cond ((null? chars) (if #f #f))
          ((and (char=? (car chars) #\~) (pair? (cdr chars)))
           (case (cadr chars)
             ((#\a #\A) (take-argument display))
             ((#\s #\S) (take-argument write))
             ((#\% #\n #\N) (newline) (next (cddr chars) arguments))
             ((#\~) (write-char #\~) (next (cddr chars) arguments))
             (else (error "printf: unknown directive in" template))))
          (else (write-char (car chars)) (next (cdr chars) arguments)))))

(define (sprintf template . arguments)
  (with-output-to-string (lambda () (apply printf template arguments))))
