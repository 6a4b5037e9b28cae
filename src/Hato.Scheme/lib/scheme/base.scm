;;; The parts of (scheme base) that call procedures or rewrite syntax. Being Scheme, they are safe for
;;; call/cc and for recursion of any depth.

;;; Derived expression types (R7RS 4.2)

(define-syntax let*-values
  (syntax-rules ()
    ((_ () body ...)
     (let () body ...))
    ((_ ((formals producer) later ...) body ...)
     (call-with-values (lambda () producer)
       (lambda formals (let*-values (later ...) body ...))))))

;; Each producer is wrapped before any formals are bound, so that none can see another's.
(define-syntax let-values
  (syntax-rules ()
    ((_ (binding) body ...)
     (let*-values (binding) body ...))
    ((_ (binding ...) body ...)
     (wrap-producers (binding ...) () body ...))))

(define-syntax wrap-producers
  (syntax-rules ()
    ((_ () bindings body ...)
     (let*-values bindings body ...))
    ((_ ((formals producer) later ...) (wrapped ...) body ...)
     (let ((produce (lambda () producer)))
       (wrap-producers (later ...) (wrapped ... (formals (produce))) body ...)))))

(define make-parameter
  (case-lambda
    ((initial) (new-parameter initial #f))
    ((initial convert) (new-parameter (convert initial) convert))))

(define-syntax parameterize
  (syntax-rules ()
    ((_ ((parameter value) ...) body ...)
     (call-parameterized (list parameter ...) (list value ...) (lambda () body ...)))))

(define (call-parameterized parameters new-values body)
  (define (converted parameter value)
    (let ((convert (parameter-converter parameter)))
      (if convert (convert value) value)))
  (call-with-parameters parameters (map converted parameters new-values) body))

(define-syntax guard
  (syntax-rules (else)
    ((_ (condition clause ... (else result ...)) body ...)
     (call-guarded (lambda () body ...)
                   (lambda (condition pass-on) (cond clause ... (else result ...)))))
    ((_ (condition clause ...) body ...)
     (call-guarded (lambda () body ...)
                   (lambda (condition pass-on) (cond clause ... (else (pass-on))))))))

;; The clauses run where the guard stands. If none applies, the condition is raised again from where it
;; was first raised. Each continuation is given a thunk that says what to do on arrival.
(define (call-guarded body try-clauses)
  (define (handler-for leave)
    (lambda (condition)
      (define (leave-from return)
        (define (pass-on)
          (return (lambda () (raise-continuable condition))))
        (leave (lambda () (try-clauses condition pass-on))))
      ((call/cc leave-from))))
  (define (run-body leave)
    (let ((results (with-exception-handler (handler-for leave) body)))
      (lambda () results)))
  ((call/cc run-body)))

;;; Lists (R7RS 6.4)

(define member
  (case-lambda
    ((item items) (member-by-equal item items))
    ((item items same?)
     (let search ((rest items))
       (cond ((null? rest) #f)
             ((same? item (car rest)) rest)
             (else (search (cdr rest))))))))

(define assoc
  (case-lambda
    ((key entries) (assoc-by-equal key entries))
    ((key entries same?)
     (let ((found (member key entries (lambda (key entry) (same? key (car entry))))))
       (and found (car found))))))

;;; Control features (R7RS 6.10)

(define (map-one procedure items)
  (cond ((pair? items) (cons (procedure (car items)) (map-one procedure (cdr items))))
        ((null? items) '())
        (else (error "map: expected a list, but it ends in" items))))

(define (all-pairs? who lists)
  (cond ((null? lists) #t)
        ((pair? (car lists)) (all-pairs? who (cdr lists)))
        ((null? (car lists)) #f)
        (else (error (string-append who ": expected a list, but it ends in") (car lists)))))

(define (map-many procedure lists)
  (if (all-pairs? "map" lists)
      (let ((first (apply procedure (map-one car lists))))
        (cons first (map-many procedure (map-one cdr lists))))
      '()))

(define (map-two procedure left right)
  (cond ((and (pair? left) (pair? right))
         (let ((first (procedure (car left) (car right))))
           (cons first (map-two procedure (cdr left) (cdr right)))))
        ((null? left) '())
        (else (map-many procedure (list left right)))))

(define (map procedure items . more)
  (cond ((null? more) (map-one procedure items))
        ((null? (cdr more)) (map-two procedure items (car more)))
        (else (map-many procedure (cons items more)))))

(define (for-each-many procedure lists)
  (do ((lists lists (map-one cdr lists)))
      ((not (all-pairs? "for-each" lists)))
    (apply procedure (map-one car lists))))

(define (for-each-two procedure left right)
  (cond ((and (pair? left) (pair? right))
         (procedure (car left) (car right))
         (for-each-two procedure (cdr left) (cdr right)))
        ((not (null? left)) (for-each-many procedure (list left right)))))

(define (for-each procedure items . more)
  (cond ((null? more)
         (let loop ((rest items))
           (cond ((pair? rest)
                  (procedure (car rest))
                  (loop (cdr rest)))
                 ((not (null? rest))
                  (error "for-each: expected a list, but it ends in" rest)))))
        ((null? (cdr more)) (for-each-two procedure items (car more)))
        (else (for-each-many procedure (cons items more)))))

;; Calls (step result seed) with the procedure's result at each index that all the sequences have.
(define (fold-indexes step seed procedure sequences length-of ref)
  (let ((end (apply min (map-one length-of sequences))))
    (do ((index 0 (+ index 1))
         (seed seed (step (apply procedure (map-one (lambda (each) (ref each index)) sequences)) seed)))
        ((= index end) seed))))

(define (map-indexes procedure first more length-of ref)
  (reverse (if (null? more)
               (do ((index 0 (+ index 1))
                    (results '() (cons (procedure (ref first index)) results)))
                   ((= index (length-of first)) results))
               (fold-indexes cons '() procedure (cons first more) length-of ref))))

(define (for-each-index procedure first more length-of ref)
  (if (null? more)
      (do ((index 0 (+ index 1))) ((= index (length-of first)))
        (procedure (ref first index)))
      (fold-indexes (lambda (result seed) seed) (if #f #f) procedure (cons first more) length-of ref)))

(define (vector-map procedure first . more)
  (list->vector (map-indexes procedure first more vector-length vector-ref)))

(define (string-map procedure first . more)
  (list->string (map-indexes procedure first more string-length string-ref)))

(define (vector-for-each procedure first . more)
  (for-each-index procedure first more vector-length vector-ref))

(define (string-for-each procedure first . more)
  (for-each-index procedure first more string-length string-ref))

;; Here and above, several values pass through one variable, as this engine allows.
(define (dynamic-wind before body after)
  (before)
  (let ((results (call-in-wind before body after)))
    (after)
    results))

;;; Ports (R7RS 6.13)

(define (call-with-port port procedure)
  (let ((results (procedure port)))
    (close-port port)
    results))
