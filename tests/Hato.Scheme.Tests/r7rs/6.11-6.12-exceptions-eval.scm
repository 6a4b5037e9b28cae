(import (scheme base) (scheme eval) (scheme file) (scheme repl) (scheme write)
        (only (scheme r5rs) null-environment scheme-report-environment) (check))

;;; 6.11 Exceptions

(define log (open-output-string))
(check (call-with-current-continuation
        (lambda (k)
          (with-exception-handler
           (lambda (x) (display "condition: " log) (write x log) (k 'exception))
           (lambda () (+ 1 (raise 'an-error))))))
       'exception)
(check (get-output-string log) "condition: an-error")
(check-error (with-exception-handler (lambda (x) 'something-went-wrong) (lambda () (+ 1 (raise 'an-error)))))
(check (with-exception-handler
        (lambda (con) (if (string? con) 42 0))
        (lambda () (+ (raise-continuable "should be a number") 23)))
       65)

;; A handler runs with the outer handler in force, and is itself in force again afterwards.
(check (with-exception-handler
        (lambda (x) (list 'outer x))
        (lambda ()
          (with-exception-handler
           (lambda (x) (raise-continuable (list 'inner x)))
           (lambda () (let* ((a (raise-continuable 1)) (b (raise-continuable 2))) (list a b))))))
       '((outer (inner 1)) (outer (inner 2))))
(check (let ((p (make-parameter 'outside)))
         (with-exception-handler (lambda (x) (p)) (lambda () (parameterize ((p 'inside)) (raise-continuable 0)))))
       'inside)
(check (guard (e (#t e)) (with-exception-handler (lambda (x) 'gone) list) (raise 'later)) 'later)

(define (null-list? l)
  (cond ((pair? l) #f)
        ((null? l) #t)
        (else (error "null-list?: argument out of domain" l))))
(define (caught thunk) (guard (e (#t e)) (thunk)))
(define domain-error (caught (lambda () (null-list? 5))))
(check (list (error-object? domain-error) (error-object-message domain-error) (error-object-irritants domain-error))
       '(#t "null-list?: argument out of domain" (5)))
(check (map error-object? (list 'symbol "text" (caught (lambda () (vector-ref #() 0))))) '(#f #f #t))
(define (kinds condition) (list (read-error? condition) (file-error? condition)))
(check (kinds domain-error) '(#f #f))
(check (kinds 5) '(#f #f))
(check (kinds (caught (lambda () (read-from ")")))) '(#t #f))
(check (kinds (caught (lambda () (open-input-file "no such file")))) '(#f #t))

;;; 6.12 Environments and evaluation

(check (eval '(* 7 3) (environment '(scheme base))) 21)
(check (let ((f (eval '(lambda (f x) (f x x)) (null-environment 5)))) (f + 10)) 20)
(check-error (eval '(define foo 32) (environment '(scheme base))))
(check-error (eval 'car (null-environment 5)))
(check (eval '(force (delay (exact->inexact (cadddr '(1 2 3 4))))) (scheme-report-environment 5)) 4.0)
(check-error (eval 'vector-map (scheme-report-environment 5)))
(check-error (scheme-report-environment 4))
(check (begin (eval '(define made-by-eval 1) (interaction-environment))
              (eval '(+ made-by-eval 1) (interaction-environment))) 2)
(check (let ((datum (list 1))) (eq? datum (eval (list 'quote datum) (environment '(scheme base))))) #t)
(check (written (eval (read-from "'#0=(a . #0#)") (environment '(scheme base)))) "#0=(a . #0#)")
(check-error (eval (read-from "#0=(list . #0#)") (environment '(scheme base))))
(check-values (eval '(values 1 2) (environment '(scheme base))) 1 2)
(check (call/cc (lambda (out) (eval (list out 5) (environment '(scheme base))))) 5)

(check-report)
