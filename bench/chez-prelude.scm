;; What the programs in scheme/ use of R7RS that Chez Scheme spells otherwise.
(import (rename (only (chezscheme) define-record-type) (define-record-type define-r6rs-record)))

(define-syntax define-record-type
  (lambda (form)
    (syntax-case form ()
      ((_ name (make argument ...) is? (field . procedures) ...)
       (with-syntax (((specification ...)
                      (map (lambda (each)
                             (syntax-case each ()
                               ((field get) #'(immutable field get))
                               ((field get set) #'(mutable field get set))))
                           #'((field . procedures) ...))))
         #'(define-r6rs-record (name make is?) (fields specification ...)))))))

(define (vector-copy vector start end) (list->vector (list-tail (list-head (vector->list vector) end) start)))
