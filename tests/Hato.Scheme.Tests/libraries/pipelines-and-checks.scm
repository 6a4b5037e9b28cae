(import (scheme base) (only (chibi string) call-with-output-string) (prefix (srfi 78) light:) (srfi 145) (srfi 197)
        (only (srfi 35) condition-message error?) (check))

(check (chain 7 (- _ 2) (floor/ _ 3) (list _ 'and _)) '(1 and 2))
(check (chain (values 1 2 3) (list 0 _ _ ...)) '(0 1 2 3))
(check (chain (values 1 2) <> --- (vector <> ---) (cons <> '_)) '(#(1 2) . _))
(check (list (chain-and '(1) (memv 1 _) (car _)) (chain-and '(1) (memv 2 _) (car _))) '(1 #f))
(check (chain-when 1 (#f (+ _ 10)) ((odd? 1) (* _ 2))) 2)
(check ((chain-lambda (+ _ _) (list _)) 1 2) '(3))
(check (list (nest (let ((x 1)) _) (list x _) 2) (nest-reverse x (quote _))) '((1 2) x))

(check (assume (memv 1 '(1)) "present") '(1))
(check-error (assume (= 1 2) "arithmetic"))
(check (guard (failure ((error? failure) (condition-message failure))) (error "plain" 1)) "plain")

(define (output-of thunk)
  (call-with-output-string (lambda (port) (parameterize ((current-output-port port)) (thunk)))))

(check (output-of (lambda () (light:check (+ 1 1) => 2))) "\n(+ 1 1) => 2 ; correct\n")
(light:check-set-mode! 'report-failed)
(light:check-ec (:range i 3) (:list j '(1 2)) (if (< i j)) (+ i j) (=> <) 4)
(check (light:check-passed? 2) #t)
(check (output-of (lambda () (light:check-ec (: i 5) (* i i) (=> <) 4 (i))))
       "\n(let ((i 2)) (* i i)) => 4 ; *** failed ***\n ; expected result: 4\n")
(light:check-set-mode! 'summary)
(check (output-of light:check-report) "\n; *** checks *** : 2 correct, 1 failed.\n")

(check-report)
