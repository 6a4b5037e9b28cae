;;; What the simplifier and compiler treat specially must mean what it would have meant.
(import (scheme base) (check))

;; Inlined procedures evaluate each argument once, in order, and keep their own variables.
(check (let* ((n 0) (next (lambda () (set! n (+ n 1)) n)))
         (define (both a b) (list b a b))
         (both (next) (both (next) (next))))
       '((3 2 3) 1 (3 2 3)))
(check (let ((x 1))
         (define (bump! y) (set! y (+ y 1)) (set! x (+ x y)) y)
         (let* ((a (bump! x)) (b (bump! x))) (list a b x)))
       '(2 4 7))
(check (let ((x 1)) (let ((copy x)) (set! x 2) (list copy x))) '(1 2))
(check (let () (define (f . rest) rest) (list (f) (f 1))) '(() (1)))
(check (let ((f (lambda () 1))) (let ((g f)) (list (g) (eq? f g)))) '(1 #t))
(check-error (let () (define (f a) a) (f)))

;; A loop that is reached through an inlined procedure, and one whose turns are captured.
(check (let loop ((n 0))
         (define (again) (loop (+ n 1)))
         (cond ((= n 300000) n) ((odd? n) (again)) (else (again))))
       300000)
(check (let ((all '()))
         (for-each (lambda (n) (set! all (cons (lambda () n) all))) '(1 2 3))
         (map (lambda (f) (f)) all))
       '(3 2 1))

;; Selections take the first clause that matches, and compare as eqv? does.
(define (classify x)
  (case x ((1 a) 'first) ((a #\a 1.5) 'second) ((()) 'third) ((100000000000000000000) 'big) (else 'other)))
(check (map classify (list 'a #\a 1.5 '() (expt 10 20) 1.0 97)) '(first second second third big other other))

;; A call that was compiled for what a variable held still follows the variable.
(define-record-type point (make-point x) point? (x point-x))
(define add +)
(define (use p) (add (point-x p) 1))
(check (use (make-point 5)) 6)
(check-error (use 5))
(set! point-x (lambda (p) 10))
(set! add -)
(check (use 5) 9)

(check (let-values (((a b) (floor/ 7 2)) ((c) 3)) (list a b c)) '(3 1 3))
(check-error (let-values (((a b) (values 1 2 3))) a))

;; A continuation that is taken on the way back from deep recursion can be used twice.
(check (let ((again #f) (results '()))
         (define (down n)
           (if (= n 0)
               0
               (let ((below (down (- n 1))))
                 (+ 1 (if (= n 1000) (call/cc (lambda (k) (set! again k) below)) below)))))
         (let ((result (down 30000)))
           (set! results (cons result results))
           (if (null? (cdr results)) (again 0) results)))
       '(29001 30000))

(check (let ((near-top (- (expt 2 63) 1)) (near-bottom (- (expt 2 63))))
         (map (lambda (n) (vector (+ n 1) (- n 1))) (list near-top near-bottom 0.5)))
       (list (vector (expt 2 63) (- (expt 2 63) 2)) (vector (- 1 (expt 2 63)) (- -1 (expt 2 63))) #(1.5 -0.5)))
(check (map (lambda (key) (case key ((0 16 32) 'a) ((#\x0 #f () b) 'b) ((16 48) 'c) (else 'none)))
            '(16 48 #\x0 () b 64 #t))
       '(a c b b b none none))

;; A small procedure that is compiled into its callers may still be replaced.
(define (smaller a b) (if (< a b) a b))
(define (small? n) (< n 2))
(define (use-small n) (list (smaller (smaller n 5) (smaller 3 (+ n n))) (if (small? n) 'small 'large)))
(check (use-small 1) '(1 small))
(set! smaller +)
(set! small? not)
(check (use-small 1) '(11 large))

;; A list that is built by recursion in the tail of a cons, and returned to more than once.
(define (each-of procedure items)
  (if (null? items) (values '()) (cons (procedure (car items)) (each-of procedure (cdr items)))))
(check (let ((again #f) (results '()))
         (let ((result (each-of (lambda (n) (if (= n 3) (call/cc (lambda (k) (set! again k) n)) n)) '(1 2 3 4 5))))
           (set! results (cons result results))
           (if (< (length results) 3) (again (* 10 (length results))) results)))
       '((1 2 20 4 5) (1 2 10 4 5) (1 2 3 4 5)))
(define (crowded n a b c d e f g h)
  (if (= n 0) (list a h) (cons (call/cc (lambda (k) (k a))) (crowded (- n 1) b c d e f g h (call/cc (lambda (k) a))))))
(check (crowded 3 1 2 3 4 5 6 7 8) '(1 2 3 4 3))

(check-report)
