(import (scheme base) (scheme eval) (check))

(define (expand-and-run form) (eval form (environment '(scheme base))))

;;; 4.3.1 Binding constructs for syntactic keywords

(check (let-syntax ((given-that (syntax-rules () ((given-that test stmt1 stmt2 ...)
                                                  (if test (begin stmt1 stmt2 ...))))))
         (let ((if #t))
           (given-that if (set! if 'now))
           if))
       'now)
(check (let ((x 'outer))
         (let-syntax ((m (syntax-rules () ((m) x))))
           (let ((x 'inner))
             (m))))
       'outer)
(check (letrec-syntax ((my-or (syntax-rules ()
                                ((my-or) #f)
                                ((my-or e) e)
                                ((my-or e1 e2 ...) (let ((temp e1)) (if temp temp (my-or e2 ...)))))))
         (let ((x #f) (y 7) (temp 8) (let odd?) (if even?))
           (my-or x (let temp) (if y) y)))
       7)
(check (let ((f (lambda () 'procedure)))
         (let-syntax ((f (syntax-rules () ((_) 'macro))) (g (syntax-rules () ((_) (f)))))
           (g)))
       'procedure)

;;; 4.3.2 Pattern language

(define-syntax be-like-begin
  (syntax-rules ()
    ((be-like-begin name)
     (define-syntax name
       (syntax-rules ()
         ((name expr (... ...))
          (begin expr (... ...))))))))
(be-like-begin sequence)
(check (sequence 1 2 3 4) 4)
(check (let ((=> #f)) (cond (#t => 'ok))) 'ok)

(define-syntax shapes
  (syntax-rules (to)
    ((_ 1 "s" #\c #t) 'constants)
    ((_ a to b) '(range a b))
    ((_ #(first rest ...)) '(vector first (rest ...)))
    ((_ (a b ... c . d)) '(list a (b ...) c d))
    ((_ _ _) 'two)
    ((_ . all) 'all)))
(check (shapes 1 "s" #\c #t) 'constants)
(check (shapes 1 to 2) '(range 1 2))
(check (let ((to 0)) (shapes 1 to 2)) '(1 to 2))
(check (shapes #(1 2 3)) '(vector 1 (2 3)))
(check (shapes (1 2)) '(list 1 () 2 ()))
(check (shapes (1 2 3 4 . 5)) '(list 1 (2 3) 4 5))
(check (shapes (1)) '((1)))
(check (shapes a b) 'two)
(check (shapes . 5) 5)

(define-syntax regroup
  (syntax-rules ()
    ((_ (key value ...) ...)
     '((key ...) (value ... ...) ((key value) ... ...) #((value ... key) ...)))))
(check (regroup (a 1 2) (b) (c 3)) '((a b c) (1 2 3) ((a 1) (a 2) (c 3)) #((1 2 a) (b) (3 c))))

(define-syntax each-with-all
  (syntax-rules ()
    ((_ (row ...) (column ...)) '((row column ...) ...))))
(check (each-with-all (a b) (1 2 3)) '((a 1 2 3) (b 1 2 3)))

(define-syntax squared
  (syntax-rules ()
    ((_ item ...) '((item (item ...)) ...))))
(check (squared 1 2) '((1 (1 2)) (2 (1 2))))

(define-syntax own-ellipsis
  (syntax-rules etc ()
    ((_ ... item etc) '(item etc ... (etc etc)))))
(check (own-ellipsis 0 1 2) '(1 2 0 etc))

(define-syntax literal-marks
  (syntax-rules (... _)
    ((name a ...) '(dots a ...))
    ((name _ b) 'underscore)
    ((name a b) 'neither)))
(check (list (literal-marks 1 ...) (literal-marks _ 2) (literal-marks 1 2)) '((dots 1 ...) underscore neither))

(define-syntax escaped
  (syntax-rules ()
    ((_ a) '(... (a ...)))))
(check (escaped 1) '(1 ...))

(define-syntax ends
  (syntax-rules ()
    ((_ (item ... . tail)) '(tail item ...))))
(check (list (ends (1 2 . 3)) (ends ()) (ends 4)) '((3 1 2) (()) (4)))

;; Hygiene

(define-syntax swap!
  (syntax-rules ()
    ((_ a b) (let ((tmp a)) (set! a b) (set! b tmp)))))
(check (let ((tmp 1) (other 2)) (swap! tmp other) (list tmp other)) '(2 1))

(define-syntax with-fresh-names
  (syntax-rules ()
    ((_ () (name value) ...) (let ((name value) ...) (list name ...)))
    ((_ (first later ...) bound ...) (with-fresh-names (later ...) bound ... (fresh first)))))
(check (with-fresh-names (1 2 3)) '(1 2 3))

(define-syntax define-counter
  (syntax-rules ()
    ((_ next)
     (begin (define (next) (advance!))
            (define (advance!) (set! count (+ count 1)) count)
            (define count 0)))))
(define-counter next-a)
(define-counter next-b)
(check (let* ((a (next-a)) (a (next-a)) (b (next-b))) (list a b)) '(2 1))
(check (let ((count 'mine)) (define-counter next) (next) (list count (next))) '(mine 2))

;; A name that the outer macro inserts is not the inner macro's literal, though both are spelled alike.
(check (let-syntax ((outer (syntax-rules ()
                             ((_ given)
                              (let-syntax ((inner (syntax-rules (given) ((_ word) 'variable) ((_ other) 'literal))))
                                (inner anything))))))
         (outer word))
       'variable)

(define-syntax quote-name (syntax-rules () ((_) '(name #(name)))))
(check (quote-name) '(name #(name)))
(define-syntax classify (syntax-rules () ((_ x) (case x ((red) 'colour) (else `(other ,x))))))
(check (list (classify 'red) (classify 1)) '(colour (other 1)))
(check (let ((x 1)) (define-syntax get (syntax-rules () ((_) x))) (define x 2) (get)) 2)
(check (let () (define (use) (later)) (define-syntax later (syntax-rules () ((_) 'seen))) (use)) 'seen)
(check (let ((define list)) (define 1 2)) '(1 2))

;;; 4.3.3 Signaling errors in macro transformers

(define simple-let
  '(syntax-rules ()
     ((_ (head ... ((x . y) val) . tail) body1 body2 ...)
      (syntax-error "expected an identifier but got" (x . y)))
     ((_ ((name val) ...) body1 body2 ...)
      ((lambda (name ...) body1 body2 ...) val ...))))
(check (expand-and-run `(let-syntax ((simple-let ,simple-let)) (simple-let ((a 1)) a))) 1)
(check (guard (e (#t (cons (error-object-message e) (error-object-irritants e))))
         (expand-and-run `(let-syntax ((simple-let ,simple-let)) (simple-let (((a . b) 1)) a))))
       '("expected an identifier but got" (a . b)))

(for-each (lambda (form) (check (list form (guard (e (#t 'refused)) (expand-and-run `(lambda () ,form 1))))
                                (list form 'refused)))
          '((if) (if 1 2 3 4) (quote) (quote 1 2) (lambda) (lambda (x)) (lambda (x x) 1) (lambda (1) 1) (set! 1 2)
            (set! if 1)
            (let ((x)) x) (let ((x 1) (x 2)) x) (let x) (do) (do ((x)) (#t)) (cond 1) (cond (else 1) (#t 2)) (case)
            (define) (define 1 2) (if (define x 1) 2) () (car . 1) if else (else) ,x `,@x `(1 . ,@x)
            (let-syntax ((m 1)) 1)
            (let-syntax ((m (syntax-rules () ((_ a) a)))) (m))
            (let-syntax ((m (syntax-rules () ((_ a a) a)))) 1)
            (let-syntax ((m (syntax-rules () ((_ a ...) a)))) 1)
            (let-syntax ((m (syntax-rules () ((_ a) (a ...))))) 1)
            (let-syntax ((m (syntax-rules () ((_ a ... b ...) 1)))) 1)
            (let-syntax ((m (syntax-rules () ((_ (a ...) (b ...)) '((a b) ...))))) (m (1) (2 3)))))

(check-report)
