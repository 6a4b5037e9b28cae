;;; A binding is (name default), or a plain name for one that is required. A name after the dot takes the rest.
;;; The starred forms bind in order, so that a default can use the names before it.

(define (required given) (if (pair? given) (car given) (error "too few arguments")))

(define-syntax let-optionals*
  (syntax-rules ()
    ((_ arguments () . body) (let ((unused arguments)) . body))
    ((_ arguments ((name default) . more) . body)
     (let* ((given arguments) (name (if (pair? given) (car given) default)))
       (let-optionals* (if (pair? given) (cdr given) '()) more . body)))
    ((_ arguments (name . more) . body)
     (let* ((given arguments) (name (required given)))
       (let-optionals* (cdr given) more . body)))
    ((_ arguments rest . body) (let ((rest arguments)) . body))))

;; Wraps each default in a thunk outside the scope of all the names, and then binds in order.
(define-syntax in-parallel
  (syntax-rules ()
    ((_ (bind ...) ((name keyword ... default) . more) (done ...) . body)
     (let ((make-default (lambda () default)))
       (in-parallel (bind ...) more (done ... (name keyword ... (make-default))) . body)))
    ((_ bind (name . more) (done ...) . body) (in-parallel bind more (done ... name) . body))
    ((_ (bind ...) rest (done ...) . body) (bind ... (done ... . rest) . body))))

(define-syntax let-optionals
  (syntax-rules ()
    ((_ arguments bindings . body) (in-parallel (let-optionals* arguments) bindings () . body))))

(define-syntax opt-lambda
  (syntax-rules ()
    ((_ bindings . body) (lambda arguments (let-optionals arguments bindings . body)))))

(define-syntax opt-lambda*
  (syntax-rules ()
    ((_ bindings . body) (lambda arguments (let-optionals* arguments bindings . body)))))

(define-syntax define-opt
  (syntax-rules ()
    ((_ (name . bindings) . body) (define name (opt-lambda bindings . body)))))

(define-syntax define-opt*
  (syntax-rules ()
    ((_ (name . bindings) . body) (define name (opt-lambda* bindings . body)))))

;;; Keywords. Those of a list alternate with their values, and that of a name is the name and a colon.

(define (keyword-tail items keyword)
  (and (pair? items) (pair? (cdr items)) (if (eq? (car items) keyword) items (keyword-tail (cddr items) keyword))))

(define (without-keyword items keyword)
  (cond ((not (and (pair? items) (pair? (cdr items)))) items)
        ((eq? (car items) keyword) (without-keyword (cddr items) keyword))
        (else `(,(car items) ,(cadr items) ,@(without-keyword (cddr items) keyword)))))

(define (keyword-of name) (string->symbol (string-append (symbol->string name) ":")))

(define* (keyword-ref items keyword (default #f)) (keyword-ref* items keyword default))

(define-syntax keyword-ref*
  (syntax-rules ()
    ((_ items keyword default) (cond ((keyword-tail items keyword) => cadr) (else default)))))

(define-syntax let-keywords*
  (syntax-rules ()
    ((_ items () . body) (let ((unused items)) . body))
    ((_ items ((name default) . more) . body) (let-keywords* items ((name ,(keyword-of 'name) default) . more) . body))
    ((_ items ((name keyword default) . more) . body)
     (let* ((given items) (key `keyword) (name (keyword-ref* given key default)))
       (let-keywords* (without-keyword given key) more . body)))
    ((_ items ((name) . more) . body) (let-keywords* items ((name #f) . more) . body))
    ((_ items (rest) . body) (let ((rest items)) . body))
    ((_ items (name . more) . body) (let-keywords* items ((name #f) . more) . body))
    ((_ items rest . body) (let ((rest items)) . body))))

(define-syntax let-keywords
  (syntax-rules ()
    ((_ items bindings . body) (in-parallel (let-keywords* items) bindings () . body))))
