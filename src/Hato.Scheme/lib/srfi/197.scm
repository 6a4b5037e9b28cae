;;; SRFI 197: pipelines.

;; Calls (expand steps placeholder? ellipsis?), with the names that come before the steps, or else _ and an ellipsis.
(define (with-markers operands expand)
  (define (named name) (lambda (form) (and (identifier? form) (eq? (identifier->symbol form) name))))
  (define (same-as name) (lambda (form) (eq? form name)))
  (define (marker? rest) (and (pair? rest) (identifier? (car rest))))
  (cond ((not (marker? operands)) (expand operands (named '_) (named '...)))
        ((marker? (cdr operands)) (expand (cddr operands) (same-as (car operands)) (same-as (cadr operands))))
        (else (expand (cdr operands) (same-as (car operands)) (named '...)))))

(define (malformed step) (error "this cannot be a step of a pipeline:" (strip-syntactic-closures step)))

;; A step as a procedure of its placeholders. A step with none takes any values.
(define (step->procedure step placeholder? ellipsis? r)
  (define (name index) (r (string->symbol (string-append "value-" (number->string index)))))
  (unless (and (pair? step) (list? step))
    (malformed step))
  (let loop ((parts step) (formals '()) (call '()))
    (cond ((null? parts) `(,(r 'lambda) ,(if (null? formals) (r 'ignored) (reverse formals)) ,(reverse call)))
          ((ellipsis? (car parts)) (malformed step))
          ((not (placeholder? (car parts))) (loop (cdr parts) formals (cons (car parts) call)))
          ((and (pair? (cdr parts)) (ellipsis? (cadr parts)) (null? (cddr parts)))
           `(,(r 'lambda) ,(fold cons (r 'others) formals) (,(r 'apply) ,@(reverse call) ,(r 'others))))
          (else (let ((value (name (length formals))))
                  (loop (cdr parts) (cons value formals) (cons value call)))))))

(define (chained first steps placeholder? ellipsis? r)
  (fold (lambda (step code)
          `(,(r 'call-with-values) (,(r 'lambda) () ,code) ,(step->procedure step placeholder? ellipsis? r)))
        first
        steps))

(define (filled step placeholder? value)
  (unless (and (pair? step) (list? step) (<= (count placeholder? step) 1))
    (malformed step))
  (map (lambda (part) (if (placeholder? part) value part)) step))

;; Binds the value so far, for code that (continue step value placeholder?) gives.
(define (one-by-one form r continue)
  (with-markers (cddr form)
                (lambda (steps placeholder? ellipsis?)
                  (fold (lambda (step code) `(,(r 'let) ((,(r 'value) ,code)) ,(continue step (r 'value) placeholder?)))
                        (cadr form)
                        steps))))

(define (nested innermost steps placeholder?)
  (fold (lambda (step code) (if (any placeholder? step) (filled step placeholder? code) (malformed step)))
        innermost
        steps))

(define-syntax chain
  (er-macro-transformer
   (lambda (form r compare)
     (with-markers (cddr form) (lambda (steps . markers) (chained (cadr form) steps (car markers) (cadr markers) r))))))

(define-syntax chain-lambda
  (er-macro-transformer
   (lambda (form r compare)
     (with-markers (cdr form)
                   (lambda (steps placeholder? ellipsis?)
                     (let ((first (step->procedure (car steps) placeholder? ellipsis? r)))
                       `(,(r 'lambda) ,(if (any placeholder? (car steps)) (cadr first) '())
                         ,(chained (last first) (cdr steps) placeholder? ellipsis? r))))))))

(define-syntax chain-and
  (er-macro-transformer
   (lambda (form r compare)
     (one-by-one form r (lambda (step value placeholder?) `(,(r 'and) ,value ,(filled step placeholder? value)))))))

(define-syntax chain-when
  (er-macro-transformer
   (lambda (form r compare)
     (one-by-one form r
                 (lambda (clause value placeholder?)
                   `(,(r 'if) ,(or (null? (cdr clause)) (car clause))
                     ,(filled (last clause) placeholder? value)
                     ,value))))))

(define-syntax nest
  (er-macro-transformer
   (lambda (form r compare)
     (with-markers (drop-right (cdr form) 1)
                   (lambda (steps placeholder? ellipsis?) (nested (last form) (reverse steps) placeholder?))))))

(define-syntax nest-reverse
  (er-macro-transformer
   (lambda (form r compare)
     (with-markers (cddr form) (lambda (steps placeholder? ellipsis?) (nested (cadr form) steps placeholder?))))))
