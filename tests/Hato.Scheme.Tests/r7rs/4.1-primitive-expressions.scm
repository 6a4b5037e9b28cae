(import (scheme base) (scheme eval) (check))

;;; 4.1.1 Variable references

(define x 28)
(check x 28)
(check-error (eval 'never-defined (environment '(scheme base))))

;;; 4.1.2 Literal expressions

(check (quote a) 'a)
(check (quote #(a b c)) (vector 'a 'b 'c))
(check (quote (+ 1 2)) (list '+ 1 2))
(check '#(a b c) (vector 'a 'b 'c))
(check '() (list))
(check '(quote a) (list 'quote 'a))
(check ''a (list 'quote 'a))
(check (list '145932 145932 '"abc" "abc" '#\a #\a '#t #t) (list 145932 145932 "abc" "abc" #\a #\a #t #t))
(check (list '#(a 10) #(a 10)) (list (vector 'a 10) (vector 'a 10)))
(check (list '#u8(64 65) #u8(64 65)) (list (bytevector 64 65) (bytevector 64 65)))
(check (let ((constant (lambda () '(a)))) (eq? (constant) (constant))) #t)

;;; 4.1.3 Procedure calls

(check (+ 3 4) 7)
(check ((if #f + *) 3 4) 12)
(check-error (5 3))
(check-error ((lambda (a) a)))
(check-error ((lambda (a) a) 1 2))
(check-error ((lambda (a b . more) a) 1))
(check-error (car 1 2))

;;; 4.1.4 Procedures

(check (procedure? (lambda (x) (+ x x))) #t)
(check ((lambda (x) (+ x x)) 4) 8)
(define reverse-subtract (lambda (x y) (- y x)))
(check (reverse-subtract 7 10) 3)
(define add4 (let ((x 4)) (lambda (y) (+ x y))))
(check (add4 6) 10)
(check ((lambda x x) 3 4 5 6) '(3 4 5 6))
(check ((lambda (x y . z) z) 3 4 5 6) '(5 6))
(check (let ((given (list 1 2))) (eq? given (apply (lambda all all) given))) #f)

(define (nine a b c d e f g h i) (list i h g f e d c b a))
(define (seven-and-rest a b c d e f g . rest) (list rest g a))
(define (five-and-rest a b c d e . rest) (list rest e a))
(check (nine 1 2 3 4 5 6 7 8 9) '(9 8 7 6 5 4 3 2 1))
(check (seven-and-rest 1 2 3 4 5 6 7) '(() 7 1))
(check (seven-and-rest 1 2 3 4 5 6 7 8 9) '((8 9) 7 1))
(check (five-and-rest 1 2 3 4 5 6 7 8) '((6 7 8) 5 1))
(check (let ((if list) (quote -)) (if '1 2 3)) (list -1 2 3))

;;; 4.1.5 Conditionals

(check (if (> 3 2) 'yes 'no) 'yes)
(check (if (> 2 3) 'yes 'no) 'no)
(check (if (> 3 2) (- 3 2) (+ 3 2)) 1)
(check (map (lambda (test) (if test 1 0)) '(0 () "" #f)) '(1 1 1 0))
(check (if (not (not (not 3))) 'yes 'no) 'no)

;;; 4.1.6 Assignments

(define x 2)
(check (+ x 1) 3)
(set! x 4)
(check (+ x 1) 5)
(define (make-counter)
  (let ((count 0))
    (cons (lambda () (set! count (+ count 1))) (lambda () count))))
(check (let ((one (make-counter)) (other (make-counter)))
         ((car one))
         ((car one))
         ((car other))
         (list ((cdr one)) ((cdr other))))
       '(2 1))

;;; 4.1.7 Inclusion

(include "included/outer.scm")
(check (list from-outer from-inner) '(outer inner))
(check (let () (include-ci "included/shouting.scm") loud) 'quiet)
(check (+ 1 (include "included/expression.scm")) 42)

(check-report)
