;;; Pattern matching, in Wright's notation. A pattern is compiled to nested tests.

(define-syntax match
  (rsc-macro-transformer (lambda (form environment) (compile-match form (namer environment)))))

(define-syntax match-letrec
  (rsc-macro-transformer (lambda (form environment) (compile-letrec form (namer environment)))))

(define-syntax match-lambda
  (syntax-rules ()
    ((_ clause ...) (lambda (subject) (match subject clause ...)))))

(define-syntax match-lambda*
  (syntax-rules ()
    ((_ clause ...) (lambda arguments (match arguments clause ...)))))

(define-syntax match-let
  (syntax-rules ()
    ((_ ((pattern value) ...) body ...) (match (list value ...) ((pattern ...) body ...)))
    ((_ name ((pattern value) ...) body ...)
     ((letrec ((name (match-lambda* ((pattern ...) body ...)))) name) value ...))))

(define-syntax match-let*
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ ((pattern value) later ...) body ...) (match value (pattern (match-let* (later ...) body ...))))))

(define (no-match subject) (error "match: no matching pattern" subject))

;;; Reading patterns

;; Each call makes a new name, which means what the symbol does in this library.
(define (namer environment) (lambda (symbol) (close-syntax symbol environment)))

(define (word form) (and (identifier? form) (identifier->symbol form)))
(define (ellipsis? form) (memq (word form) '(... ___ ..1 **1 ..= =.. ..* *..)))
(define (repeated? pattern) (and (pair? pattern) (pair? (cdr pattern)) (ellipsis? (cadr pattern))))
(define (tree? pattern) (and (list? pattern) (= (length pattern) 3) (eq? (word (cadr pattern)) '***)))
(define (malformed pattern) (error "match: malformed pattern:" (strip-syntactic-closures pattern)))

;; The least and most repetitions that an ellipsis allows, and the rest of the pattern.
(define (repetition-of pattern)
  (let ((rest (cddr pattern)))
    (case (word (cadr pattern))
      ((... ___) (values 0 #f rest))
      ((..1 **1) (values 1 #f rest))
      ((..= =..) (values (car rest) (car rest) (cdr rest)))
      (else (values (car rest) (cadr rest) (cddr rest))))))

;; The word that makes a list a form of its own, if one does.
(define (operator pattern)
  (and (pair? pattern)
       (list? pattern)
       (not (repeated? pattern))
       (let ((head (word (car pattern))) (count (length (cdr pattern))))
         (and (case head
                ((quote quasiquote get! set!) (= count 1))
                ((=) (= count 2))
                ((not ? $ struct @ object) (>= count 1))
                ((and or) #t)
                (else #f))
              head))))

(define (unquoted template)
  (define (marked? name) (and (pair? template) (eq? (word (car template)) name) (pair? (cdr template))))
  (cond ((marked? 'unquote) (cadr template))
        ((and (pair? template) (pair? (car template)) (eq? (word (caar template)) 'unquote-splicing))
         (if (null? (cdr template)) (cadar template) (cons (cadar template) (cons '... (unquoted (cdr template))))))
        ((pair? template) (cons (unquoted (car template)) (unquoted (cdr template))))
        ((vector? template) (vector-map unquoted template))
        ((and (identifier? template) (not (ellipsis? template))) (list 'quote template))
        (else template)))

(define (variables pattern)
  (define (in-each patterns) (append-map variables patterns))
  (delete-duplicates
   (case (operator pattern)
     ((quote not) '())
     ((quasiquote) (variables (unquoted (cadr pattern))))
     ((and or get! set!) (in-each (cdr pattern)))
     ((? = $ struct) (in-each (cddr pattern)))
     ((@ object) (in-each (map cadr (cddr pattern))))
     (else (cond ((repeated? pattern)
                  (let-values (((least most rest) (repetition-of pattern)))
                    (in-each (list (car pattern) rest))))
                 ((tree? pattern) (in-each (list (car pattern) (caddr pattern))))
                 ((pair? pattern) (in-each (list (car pattern) (cdr pattern))))
                 ((vector? pattern) (variables (vector->list pattern)))
                 ((and (identifier? pattern) (not (eq? (word pattern) '_))) (list pattern))
                 (else '()))))
   eq?))

(define (new-variables pattern bound) (remove (lambda (name) (memq name bound)) (variables pattern)))

;;; Compiling

(define (compile-match form r)
  (unless (and (list? form) (>= (length form) 3))
    (error "match: expected a subject and (pattern body ...) clauses"))
  (let ((subject (r 'subject)))
    (define (compile-clauses clauses)
      (if (null? clauses)
          `(,(r 'no-match) ,subject)
          (let ((next (r 'next)) (clause (car clauses)))
            (unless (and (list? clause) (>= (length clause) 2))
              (error "match: expected (pattern body ...), got" (strip-syntactic-closures clause)))
            `(,(r 'let) ((,next (,(r 'lambda) () ,(compile-clauses (cdr clauses)))))
              ,(compile r (car clause) subject #f '() `(,next) (lambda (bound) (compile-body (cdr clause) next)))))))
    (define (compile-body body next)
      (if (and (pair? (car body)) (eq? (word (caar body)) '=>) (pair? (cdr body)))
          `(,(r 'let) ((,(cadar body) ,next)) ,@(cdr body))
          `(,(r 'let) () ,@body)))
    `(,(r 'let) ((,subject ,(cadr form))) ,(compile-clauses (cddr form)))))

(define (compile-letrec form r)
  (let* ((patterns (map car (cadr form)))
         (names (variables patterns)))
    `(,(r 'let) ()
      (,(r 'define-values) ,names
       (,(r 'match) (,(r 'list) ,@(map cadr (cadr form))) (,patterns (,(r 'values) ,@names))))
      (,(r 'let) () ,@(cddr form)))))

;; Code that tests the variable `subject`. Its place, if it has one, is the code that reads it and the start of a
;; call that writes it. On a match the code goes on with (succeed bound), and otherwise it is `fail`.
(define (compile r pattern subject place bound fail succeed)
  (define (provided test then) `(,(r 'if) ,test ,then ,fail))
  (define (same-as expression) (provided `(,(r 'equal?) ,subject ,expression) (succeed bound)))
  (define (bind name value) `(,(r 'let) ((,name ,value)) ,(succeed (cons name bound))))

  ;; Each part is a pattern, the code that reads its subject, and perhaps the start of a call that writes it.
  (define (in-turn parts bound)
    (if (null? parts)
        (succeed bound)
        (let ((part (r 'part)) (access (cdar parts)))
          `(,(r 'let) ((,part ,(car access)))
            ,(compile r (caar parts) part (if (pair? (cdr access)) access place) bound fail
                      (lambda (bound) (in-turn (cdr parts) bound)))))))
  (define (all patterns) (in-turn (map (lambda (each) (list each subject)) patterns) bound))

  (define (record type fields patterns)
    (provided `(,(r 'instance?) ,type ,subject)
              (in-turn (map (lambda (field pattern)
                              (let ((operands `(,type ,subject (,(r 'quote) ,field))))
                                `(,pattern (,(r 'field-ref) ,@operands) (,(r 'field-set!) ,@operands))))
                            fields
                            patterns)
                       bound)))

  (case (operator pattern)
    ((quote) (same-as `(,(r 'quote) ,(cadr pattern))))
    ((quasiquote) (compile r (unquoted (cadr pattern)) subject place bound fail succeed))
    ((and) (all (cdr pattern)))
    ((or) (compile-or r pattern subject place bound fail succeed))
    ((not) `(,(r 'if) ,(compile-or r (cons 'or (cdr pattern)) subject place bound #f (lambda (bound) #t))
             ,fail
             ,(succeed bound)))
    ((?) (provided `(,(cadr pattern) ,subject) (all (cddr pattern))))
    ((=) (in-turn `((,(caddr pattern) (,(cadr pattern) ,subject))) bound))
    (($ struct) (record (cadr pattern) (iota (length (cddr pattern))) (cddr pattern)))
    ((@ object) (record (cadr pattern) (map car (cddr pattern)) (map cadr (cddr pattern))))
    ((get!) (bind (cadr pattern) `(,(r 'lambda) () ,(if place (car place) subject))))
    ((set!) (let ((value (r 'value)))
              (bind (cadr pattern) `(,(r 'lambda) (,value) (,@(if place (cadr place) (malformed pattern)) ,value)))))
    (else
     (cond ((repeated? pattern) (compile-repetition r pattern subject bound fail succeed))
           ((tree? pattern) (compile-tree r pattern subject bound fail succeed))
           ((pair? pattern)
            (provided `(,(r 'pair?) ,subject)
                      (in-turn `((,(car pattern) (,(r 'car) ,subject) (,(r 'set-car!) ,subject))
                                 (,(cdr pattern) (,(r 'cdr) ,subject) (,(r 'set-cdr!) ,subject)))
                               bound)))
           ((and (vector? pattern) (member #t (vector->list pattern) (lambda (yes item) (ellipsis? item))))
            (provided `(,(r 'vector?) ,subject)
                      (in-turn `((,(vector->list pattern) (,(r 'vector->list) ,subject))) bound)))
           ((vector? pattern)
            (provided `(,(r 'and) (,(r 'vector?) ,subject)
                        (,(r '=) (,(r 'vector-length) ,subject) ,(vector-length pattern)))
                      (in-turn (map (lambda (item index)
                                      `(,item (,(r 'vector-ref) ,subject ,index) (,(r 'vector-set!) ,subject ,index)))
                                    (vector->list pattern)
                                    (iota (vector-length pattern)))
                               bound)))
           ((null? pattern) (provided `(,(r 'null?) ,subject) (succeed bound)))
           ((not (identifier? pattern)) (same-as pattern))
           ((ellipsis? pattern) (malformed pattern))
           ((eq? (word pattern) '_) (succeed bound))
           ((memq pattern bound) (same-as pattern))
           (else (bind pattern subject))))))

;; What follows is compiled once, as a procedure of the variables. One that an option lacks is #f.
(define (compile-or r pattern subject place bound fail succeed)
  (let ((names (new-variables pattern bound)) (then (r 'then)))
    (define (call-then bound) `(,then ,@(map (lambda (name) (and (memq name bound) name)) names)))
    (define (try options)
      (if (null? options)
          fail
          (let ((next (r 'next)))
            `(,(r 'let) ((,next (,(r 'lambda) () ,(try (cdr options)))))
              ,(compile r (car options) subject place bound `(,next) call-then)))))
    `(,(r 'let) ((,then (,(r 'lambda) ,names ,(succeed (append names bound))))) ,(try (cdr pattern)))))

;; The repetition takes all but as many pairs as the rest of the pattern needs. A name that it binds is also noted
;; as bound in a list of its own.
(define (compile-repetition r pattern subject bound fail succeed)
  (define (pairs-needed rest)
    (cond ((repeated? rest) (error "match: a list can have only one ellipsis:" (strip-syntactic-closures pattern)))
          ((and (pair? rest) (not (operator rest))) (+ 1 (pairs-needed (cdr rest))))
          (else 0)))
  (let-values (((least most rest) (repetition-of pattern)))
    (let* ((names (variables (car pattern)))
           (found (map (lambda (name) (r 'found)) names))
           (others (remove (lambda (name) (memq name names)) bound))
           (loop (r 'loop)) (left (r 'left)) (tail (r 'tail)) (item (r 'item)))
      (define (next-turn bound)
        `(,loop (,(r '-) ,left 1) (,(r 'cdr) ,tail) ,@(map (lambda (name list) `(,(r 'cons) ,name ,list)) names found)))
      (define (conclude names found now-bound)
        (cond ((null? names) (compile r rest tail #f now-bound fail succeed))
              ((memq (car names) bound)
               `(,(r 'if) (,(r 'repeats?) ,(car names) (,(r 'reverse) ,(car found))
                           ,(and (member (list (car names)) bound) #t))
                 ,(conclude (cdr names) (cdr found) now-bound)
                 ,fail))
              (else `(,(r 'let) ((,(car names) (,(r 'reverse) ,(car found))))
                      ,(conclude (cdr names) (cdr found) `(,(car names) (,(car names)) ,@now-bound))))))
      `(,(r 'let) ((,left (,(r 'repetitions) ,subject ,(pairs-needed rest) ,least ,most)))
        (,(r 'if) ,left
         (,(r 'let) ,loop ((,left ,left) (,tail ,subject) ,@(map (lambda (list) `(,list (,(r 'quote) ()))) found))
          (,(r 'if) (,(r '=) ,left 0)
           ,(conclude names found bound)
           (,(r 'let) ((,item (,(r 'car) ,tail)))
            ,(compile r (car pattern) item `((,(r 'car) ,tail) (,(r 'set-car!) ,tail)) others fail next-turn))))
         ,fail)))))

(define (repeats? earlier items was-repeated?)
  (or (equal? earlier items)
      (and (not was-repeated?)
           (or (pair? items) (not (list? earlier)))
           (not (member earlier items (lambda (earlier item) (not (equal? earlier item))))))))

(define (repetitions items reserved least most)
  (let ((count (- (or (length+ items) -1) reserved)))
    (and (<= least count (or most count)) count)))

;; (step *** leaf) looks depth first for a leaf, through lists whose first items match the step.
(define (compile-tree r pattern subject bound fail succeed)
  (let* ((names (new-variables (car pattern) bound))
         (paths (map (lambda (name) (r 'path)) names))
         (search (r 'search)) (node (r 'node)) (back (r 'back)) (descend (r 'descend))
         (each (r 'each)) (rest (r 'rest)) (head (r 'head)))
    (define (search-children bound)
      `(,(r 'let) ,each ((,rest (,(r 'cdr) ,node)))
        (,(r 'if) (,(r 'pair?) ,rest)
         (,search (,(r 'car) ,rest)
                  (,(r 'lambda) () (,each (,(r 'cdr) ,rest)))
                  ,@(map (lambda (name path) `(,(r 'cons) ,name ,path)) names paths))
         (,back))))
    (define (found bound)
      `(,(r 'let) ,(map (lambda (name path) `(,name (,(r 'reverse) ,path))) names paths)
        ,(succeed (append names bound))))
    `(,(r 'let) ,search ((,node ,subject)
                         (,back (,(r 'lambda) () ,fail))
                         ,@(map (lambda (path) `(,path (,(r 'quote) ()))) paths))
      (,(r 'let) ((,descend (,(r 'lambda) ()
                             (,(r 'if) (,(r 'pair?) ,node)
                              (,(r 'let) ((,head (,(r 'car) ,node)))
                               ,(compile r (car pattern) head #f bound `(,back) search-children))
                              (,back)))))
       ,(compile r (caddr pattern) node #f bound `(,descend) found)))))
