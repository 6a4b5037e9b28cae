(import (scheme base) (srfi 35) (srfi 60) (check))

(define-condition-type &place &error place? (line line-of))
(define-condition-type &column &place column? (column column-of))
(define both (make-compound-condition (make-condition &column 'line 1 'column 2) (condition (&message (message "m")))))

(check (map (lambda (is?) (and (is? both) #t)) (list condition? error? serious-condition? place? message-condition?))
       '(#t #t #t #t #t))
(check (list (line-of both) (column-of both) (condition-message both) (condition-ref both 'line)) '(1 2 "m" 1))
(check (let ((part (extract-condition both &place))) (list (line-of part) (message-condition? part))) '(1 #f))
(check (list (condition? 1) (condition-type? &place) (place? 'other)) '(#f #t #f))
(check-error (make-condition &column 'line 1))
(check-error (condition-ref both 'other))

(check (list (logand 12 10) (logcount 13) (logtest 4 3) (logbit? 2 4) (ash 3 -1) (log2-binary-factors 24)
             (copy-bit-field 0 -1 1 3) (rotate-bit-field 6 1 0 3) (integer->list 6) (booleans->integer #t #f))
       '(8 3 #f #t 1 3 6 5 (#t #t #f) 2))

(check-report)
