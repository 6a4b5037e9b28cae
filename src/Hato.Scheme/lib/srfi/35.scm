;;; SRFI 35: conditions. One is a list of parts, each a type with an alist of its fields and its ancestors'.
;;; An error object counts as a compound of &error and &message.

(define-record-type condition-type (type-of name parent fields) condition-type?
  (name type-name)
  (parent type-parent)
  (fields type-fields))

(define-record-type <condition> (condition-of parts) made-here?
  (parts own-parts))

(define (make-condition-type name parent fields) (type-of name parent (append (type-fields parent) fields)))
(define (subtype? type other) (and type (or (eq? type other) (subtype? (type-parent type) other))))

(define (condition? object) (or (made-here? object) (error-object? object)))

(define (parts-of condition)
  (if (error-object? condition)
      `((,&error) (,&message (message . ,(error-object-message condition))))
      (own-parts condition)))

(define (part-for condition type) (find (lambda (part) (subtype? (car part) type)) (parts-of condition)))
(define (condition-has-type? condition type) (and (part-for condition type) #t))

;; A field that a part leaves out is taken from another part with the same ancestor.
(define (from-parts parts)
  (define (completed part)
    (define (declarer field type)
      (if (memq field (type-fields (type-parent type))) (declarer field (type-parent type)) type))
    (define (entry field)
      (or (assq field (cdr part))
          (any (lambda (other) (and (subtype? (car other) (declarer field (car part))) (assq field (cdr other)))) parts)
          (error "this condition lacks a field:" (type-name (car part)) field)))
    (unless (every (lambda (entry) (memq (car entry) (type-fields (car part)))) (cdr part))
      (error "this type of condition lacks one of the fields:" (type-name (car part)) (map car (cdr part))))
    (cons (car part) (map entry (type-fields (car part)))))
  (condition-of (map completed parts)))

(define (make-condition type . fields-and-values)
  (do ((rest fields-and-values (cddr rest)) (entries '() (cons (cons (car rest) (cadr rest)) entries)))
      ((null? rest) (from-parts (list (cons type entries))))))

(define (condition-ref condition field)
  (cdr (or (any (lambda (part) (assq field (cdr part))) (parts-of condition))
           (error "this condition has no field" field))))

(define (make-compound-condition first . more) (condition-of (append-map parts-of (cons first more))))

(define (extract-condition condition type)
  (let ((part (or (part-for condition type) (error "this condition does not have the type" (type-name type)))))
    (condition-of (list (cons type (map (lambda (field) (assq field (cdr part))) (type-fields type)))))))

(define-syntax define-condition-type
  (syntax-rules ()
    ((_ name parent predicate (field accessor) ...)
     (begin (define name (make-condition-type 'name parent '(field ...)))
            (define (predicate object) (and (condition? object) (condition-has-type? object name)))
            (define (accessor condition) (condition-ref (extract-condition condition name) 'field))
            ...))))

(define-syntax condition
  (syntax-rules ()
    ((_ (type (field value) ...) ...) (from-parts (list (list type (cons 'field value) ...) ...)))))

(define &condition (type-of '&condition #f '()))
(define-condition-type &message &condition message-condition? (message condition-message))
(define-condition-type &serious &condition serious-condition?)
(define-condition-type &error &serious error?)
