;;; SRFI 78: lightweight testing.

(define modes '(off summary report-failed report))
(define mode (make-setting 'report))
(define correct (make-setting 0))
(define failed (make-setting 0))
(define first-failure (make-setting #f))

(define (check-set-mode! new) (mode (if (memq new modes) new (error "check-set-mode!: unknown mode" new))))
(define (check-reset!) (correct 0) (failed 0) (first-failure #f))
(define (check-passed? count) (and (= (failed) 0) (= (correct) count)))
(define (at-least? wanted) (memq (mode) (memq wanted modes)))

(define (say-result expression actual)
  (newline)
  (write expression)
  (display " => ")
  (write actual))

(define (say-failure expression actual expected)
  (say-result expression actual)
  (display " ; *** failed ***\n ; expected result: ")
  (write expected)
  (newline))

(define (check-report)
  (when (at-least? 'summary)
    (for-each display (list "\n; *** checks *** : " (correct) " correct, " (failed) " failed."))
    (cond ((and (first-failure) (at-least? 'report-failed))
           (display " First failed example:\n")
           (apply say-failure (first-failure)))
          (else (newline)))))

;; (cases judge) calls (judge expression same? actual expected) for each case. They count as one check.
(define (run cases)
  (when (at-least? 'summary)
    (call/cc
     (lambda (stop)
       (define count 0)
       (define last '(no-cases #t))
       (cases (lambda (expression same? actual expected)
                (unless (same? actual expected)
                  (failed (+ (failed) 1))
                  (first-failure (or (first-failure) (list expression actual expected)))
                  (stop (when (at-least? 'report-failed)
                          (say-failure expression actual expected))))
                (set! count (+ count 1))
                (set! last (list expression actual))))
       (correct (+ (correct) 1))
       (when (at-least? 'report)
         (apply say-result last)
         (display " ; correct")
         (unless (= count 1)
           (for-each display (list " (" count " cases checked)")))
         (newline))))))

(define-syntax check
  (syntax-rules (=>)
    ((_ expression => expected) (check expression (=> equal?) expected))
    ((_ expression (=> same?) expected) (run (lambda (judge) (judge 'expression same? expression expected))))))

(define-syntax check-ec
  (syntax-rules (=>)
    ((_ qualifier ... expression => expected) (check-ec qualifier ... expression (=> equal?) expected ()))
    ((_ qualifier ... expression (=> same?) expected) (check-ec qualifier ... expression (=> same?) expected ()))
    ((_ qualifier ... expression => expected shown) (check-ec qualifier ... expression (=> equal?) expected shown))
    ((_ qualifier ... expression (=> same?) expected (shown ...))
     (run (lambda (judge)
            (qualified (qualifier ...)
                       (judge (list 'let (list (list 'shown shown) ...) 'expression) same? expression expected)))))))

;;; The qualifiers of SRFI 42 that are common. For any other, the program must have imported a do-ec.

(define (range first . more)
  (let ((start (if (null? more) 0 first))
        (end (if (null? more) first (car more)))
        (step (if (= (length more) 2) (cadr more) 1)))
    (iota (max 0 (exact (ceiling (/ (- end start) step)))) start step)))

(define (elements first . more)
  (cond ((number? first) (apply range first more))
        ((char? first) (map integer->char (range (char->integer first) (+ (char->integer (car more)) 1))))
        (else (append-map (lambda (each)
                            (cond ((vector? each) (vector->list each)) ((string? each) (string->list each)) (else each)))
                          (cons first more)))))

(define-syntax qualified
  (er-macro-transformer
   (lambda (form r compare)
     (define (word form) (and (pair? form) (identifier? (car form)) (identifier->symbol (car form))))
     (let expand ((qualifiers (cadr form)))
       (if (null? qualifiers)
           (list-ref form 2)
           (let ((first (car qualifiers)))
             (define (rest) (expand (cdr qualifiers)))
             (case (and (not (and (> (length first) 2) (eq? (word (list-ref first 2)) 'index))) (word first))
               ((: :list :vector :string :range :real-range :char-range)
                `(,(r 'for-each) (,(r 'lambda) (,(cadr first)) ,(rest)) (,(r 'elements) ,@(cddr first))))
               ((:let) `(,(r 'let) (,(cdr first)) ,(rest)))
               ((if) `(,(r 'when) ,(cadr first) ,(rest)))
               ((not and or) `(,(r 'when) ,first ,(rest)))
               ((begin) `(,(r 'begin) ,first ,(rest)))
               ((nested) (expand (append (cdr first) (cdr qualifiers))))
               (else `(do-ec ,first ,(rest))))))))))
