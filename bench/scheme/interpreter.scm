;; An interpreter for a small language, with environments as association lists.
(import (scheme base) (scheme cxr) (scheme write))

(define (evaluate e env)
  (cond ((symbol? e) (cdr (assq e env)))
        ((not (pair? e)) e)
        (else
         (case (car e)
           ((quote) (cadr e))
           ((if) (evaluate (if (evaluate (cadr e) env) (caddr e) (cadddr e)) env))
           ((fn) (vector (cadr e) (caddr e) env))
           ((rec) (let* ((cell (cons (cadr e) #f)) (inner (cons cell env)))
                    (set-cdr! cell (evaluate (caddr e) inner))
                    (evaluate (cadddr e) inner)))
           (else (call (evaluate (car e) env) (evaluate-each (cdr e) env)))))))

(define (evaluate-each es env)
  (if (null? es) '() (cons (evaluate (car es) env) (evaluate-each (cdr es) env))))

(define (call f arguments)
  (if (vector? f)
      (evaluate (vector-ref f 1) (append (map cons (vector-ref f 0) arguments) (vector-ref f 2)))
      (apply f arguments)))

(define globals
  (list (cons '+ +) (cons '- -) (cons '< <) (cons 'cons cons) (cons 'car car) (cons 'cdr cdr) (cons 'null? null?)))

(display (evaluate '(rec moves (fn (n) (if (< n 1) 0 (+ (moves (- n 1)) 1 (moves (- n 1)))))
                      (rec upto (fn (n) (if (< n 1) '() (cons n (upto (- n 1)))))
                        (rec total (fn (ns) (if (null? ns) 0 (+ (moves (car ns)) (total (cdr ns)))))
                          (total (upto 18)))))
                   globals))
