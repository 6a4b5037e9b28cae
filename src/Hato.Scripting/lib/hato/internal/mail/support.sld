;; What several of the libraries need.
(define-library (hato internal mail support)
  (import (scheme base) (only (srfi 1) fold) (hato internal mail arguments) (hato internal mail cursor))
  (export optional keyword-lookup fold cursor-fold)
  (begin
    ;; One of a procedure's optional arguments.
    (define (optional arguments index default)
      (if (< index (length arguments)) (list-ref arguments index) default))

    ;; A procedure that gives the value of a keyword by its plain name, or else a default.
    (define (keyword-lookup procedure arguments)
      (let ((given (read-keywords procedure arguments)))
        (lambda (name default)
          (let ((entry (assq name given)))
            (or (and entry (cdr entry)) default)))))

    (define (cursor-fold cursor step seed)
      (let ((next (cursor-next! cursor)))
        (if next (cursor-fold cursor step (step (car next) (cdr next) seed)) seed)))))
