(import (scheme base) (scheme case-lambda) (scheme eval) (check))

;;; 3.2 Disjointness of types

(define-record-type token (make-token) token?)
(define predicates
  (list boolean? bytevector? char? eof-object? null? number? pair? port? procedure? string? symbol? vector? token?))
(define samples
  (list #t (bytevector) #\a (eof-object) '() 1 '(1) (open-input-string "") car "s" 'a (vector) (make-token)))
(for-each (lambda (own sample)
            (check (map (lambda (holds?) (holds? sample)) predicates)
                   (map (lambda (holds?) (eq? holds? own)) predicates)))
          predicates samples)

;;; 3.4 Storage model

(check-error (string-set! (symbol->string 'constant) 0 #\x))
(check-error (string-set! "constant" 0 #\x))

;;; 3.5 Proper tail recursion
;;; The host runs this file within a memory limit that one frame for each turn would pass.

(define-syntax check-tail
  (syntax-rules ()
    ((_ again context)
     (check (letrec ((ping (lambda (turns) (if (= turns 0) 'done (pong (- turns 1)))))
                     (pong (lambda (turns) (let ((again (lambda ignored (ping turns)))) context))))
              (ping 60000))
            'done))))

(check-tail again (if #t (again)))
(check-tail again (if #f #f (again)))
(check-tail again (cond (#f 1) (#t 1 (again))))
(check-tail again (cond (#f 1) (else (again))))
(check-tail again (cond (#t => again)))
(check-tail again (case 1 ((1) (again))))
(check-tail again (case 1 ((2) 2) (else (again))))
(check-tail again (case 1 ((1) => again)))
(check-tail again (and #t (again)))
(check-tail again (or #f (again)))
(check-tail again (when #t 1 (again)))
(check-tail again (unless #f 1 (again)))
(check-tail again (let ((a 1)) (again)))
(check-tail again (let loop ((a 1)) (if (= a 0) (again) (loop 0))))
(check-tail again (let* ((a 1) (b a)) (again)))
(check-tail again (letrec ((a 1)) (again)))
(check-tail again (letrec* ((a 1)) (again)))
(check-tail again (let-values (((a b) (values 1 2)) (c (values))) (again)))
(check-tail again (let*-values (((a) 1)) (again)))
(check-tail again (let-syntax () (again)))
(check-tail again (letrec-syntax () (again)))
(check-tail again (begin 1 (again)))
(check-tail again (do ((a 0 (+ a 1))) ((= a 1) (again))))
(check-tail again ((case-lambda ((a) a) (() (again)))))
(check-tail again (apply again '(1 2)))
(check-tail again (call-with-current-continuation again))
(check-tail again (call-with-values (lambda () (values 1 2)) again))
(check-tail again (guard (condition (#t (again))) (raise 'out)))
(check-tail again (let loop ((a 1)) (call/cc values) (if (= a 0) (call/cc again) (loop 0))))
(check-tail again (let ((a 1) (b 2) (c 3) (d 4) (e 5) (f 6) (g 7)) (again a b c d e f g)))
(define base (environment '(scheme base)))
(check-tail again (eval (list again) base))

(check-report)
