;; Symbolic rewriting: rules with pattern variables, applied until nothing changes.
(import (scheme base) (scheme write))

(define rules
  '(((plus zero (? y)) (? y))
    ((plus (next (? x)) (? y)) (next (plus (? x) (? y))))
    ((times zero (? y)) zero)
    ((times (next (? x)) (? y)) (plus (? y) (times (? x) (? y))))
    ((factorial zero) (next zero))
    ((factorial (next (? x))) (times (next (? x)) (factorial (? x))))))

(define (variable? pattern) (and (pair? pattern) (eq? (car pattern) '?)))

(define (match pattern term bindings)
  (cond ((not bindings) #f)
        ((variable? pattern) (cons (cons (cadr pattern) term) bindings))
        ((pair? pattern)
         (and (pair? term) (match (cdr pattern) (cdr term) (match (car pattern) (car term) bindings))))
        (else (and (eq? pattern term) bindings))))

(define (instantiate template bindings)
  (cond ((variable? template) (cdr (assq (cadr template) bindings)))
        ((pair? template) (reduce (map (lambda (part) (instantiate part bindings)) template)))
        (else template)))

(define (reduce term)
  (let try ((rules rules))
    (cond ((null? rules) term)
          ((match (caar rules) term '()) => (lambda (bindings) (instantiate (cadr (car rules)) bindings)))
          (else (try (cdr rules))))))

(define (size term) (if (pair? term) (+ 1 (size (cadr term))) 0))

(display (do ((round 0 (+ round 1))
              (total 0 (+ total (size (instantiate '(factorial (next (next (next (next (next (next zero))))))) '())))))
             ((= round 600) total)))
