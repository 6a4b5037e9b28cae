(import (scheme base) (scheme char) (srfi 19) (srfi 48) (srfi 166) (prefix (scheme show) old:) (check))

(define-syntax shows (syntax-rules () ((_ expected part ...) (check (show #f part ...) expected))))
(define ring (let ((items (list 1 2))) (set-cdr! (cdr items) items) items))

(shows "a b (\"c\" #\\d) \"e\"" "a" #\space 'b " " '("c" #\d) " " (written "e"))
(shows "#0=(1 2 . #0#) (#0=(1) #0#)" ring " " (let ((one (list 1))) (written-shared (list one one))))
(shows "(1 2 1 2 1" (trimmed/lazy 10 (written-simply ring)))
(shows "it''s \"a b\" c" (escaped "it's" #\' #f) " " (maybe-escaped "a b" char-whitespace?) " "
       (maybe-escaped "c" char-whitespace?))

(shows "0.667 3 (1.50 #xff)" (numeric 2/3 10 3) " " (numeric 2.7 10 0) " (" (with ((precision 2)) 1.5) " "
       (with ((radix 16)) 255) ")")
(shows "+1 (2.5) 1.234,50 -0.1" (numeric 1 10 #f #t) " " (numeric -2.5 10 #f '("(" . ")")) " "
       (numeric 1234.5 10 2 #f 3 #\.) " " (numeric -0.5 2))
(shows "1,000,000 10,00,000" (numeric/comma 1000000) " " (numeric/comma 1000000 '(3 2)))
(shows "999 1.5k 2Mi 3 m" (numeric/si 999) " " (numeric/si 1500) " " (numeric/si 2097152 1024) " "
       (numeric/si 0.003 1000 " "))
(shows "#.#|  1.0" (numeric/fitted 3 10.25 10 1) "|" (with ((decimal-align 4) (precision 1)) (numeric 1)))

(shows "a..b\nc   d\n" fl (with ((pad-char #\.)) "a" (space-to 3) "b") fl fl "c" (tab-to 4) "d" nl)
(shows "1, 2 /a/b 1 & 2 0-1-2" (joined displayed '(1 2) ", ") " " (joined/prefix displayed '(a b) "/") " "
       (joined/last displayed (lambda (item) (each "& " item)) '(1 2) " ") " " (joined/range displayed 0 3 "-"))
(shows "  a|b  | c  |yz|w~|~c~|ab " (padded 3 "a") "|" (padded/right 3 "b") "|" (padded/both 4 "c") "|"
       (trimmed 2 "xyz") "|"
       (with ((ellipsis "~")) (trimmed/right 2 "wxy") "|" (trimmed/both 3 "abcde")) "|" (fitted/right 3 "ab"))

(define depth (make-state-variable "depth" 0))
(shows "0 1 0 2:6" (fn (depth) depth) " " (with ((depth 1)) (fn ((now depth)) now)) " " (fn (depth) depth) " "
       (with! (depth 2)) (fn (depth col) (each depth ":" col)))
(shows "3" (call-with-output (each "ab" 1) string-length))
(check-error (show #f (with! ((make-state-variable "fixed" 0 #t) 1))))

(shows "(define (f x)\n  (if (odd? x)\n      (list x x)\n      x))\n"
       (with ((width 20)) (pretty '(define (f x) (if (odd? x) (list x x) x)))))
(shows "#(1 2 3\n  4 5)\n#0=(1 2 . #0#)\n" (with ((width 8)) (pretty #(1 2 3 4 5))) (pretty ring))
(shows "a   |b\ncd  |\n" (with ((width 9)) (columnar (each "a\ncd\n") "|" (each "b"))))
(shows " 1 x\n 2 y\n" (columnar 2 'right 'infinite (line-numbers) " " (each "x\ny\n")))
(shows "|a |  1|\n|bc|234|\n" (tabular "|" (each "a\nbc") "|" 'right (each "1\n234") "|"))
(shows "aaa\nbb cc\nddddd" (with ((width 6)) (wrapped "aaa bb cc ddddd")))
(shows "a  b c\nlonger\nd\n" (with ((width 6)) (justified "a b c longer d")))
(shows "ab\ncd\ne" (with ((width 2)) (wrapped/char "abcde")))

(shows "\x1B;[31ma\x1B;[34mb\x1B;[31m\x1B;[39m" (as-red "a" (as-blue "b")))
(shows " \x65E5;|\x1B;[1mA\x1B;[22m"
       (terminal-aware (padded 3 "\x65E5;") "|" (upcased (trimmed/right 1 (as-bold "abc")))))
(check (list (string-terminal-width "e\x301;\xFF41;") (string-terminal-width/wide "\xB1;")
             (substring-terminal-width "\xFF41;b" 2 3))
       '(3 2 "b"))

(check (old:show #f (old:with ((precision 1) (own 'x)) 1.25 (old:fn (own col) (old:each own col))) " "
                 (old:numeric/si 2048))
       "1.3x3.0 2Ki")

(check (format "~a ~s ~c~_~~~t~x ~b ~w~%~&." "a" "b" #\c 255 5 ring) "a \"b\" c ~\tff 101 #0=(1 2 . #0#)\n.")
(check (format #f "~6,2F|~3F|~4F|~1,0F|~?" 3.14159 1234 "ab" 2.0 "<~a>" '(1)) "  3.14|1234|  ab|2.|<1>")
(check (let ((port (open-output-string))) (format port "~y" '(a)) (get-output-string port)) "(a)\n")
(check-error (format "~a"))
(check-error (format "" 1))
(check-error (format "~q" 1))

(check (map (lambda (year) (date->string (make-date 0 0 0 0 1 1 year 0) "~V ~U")) '(2021 2023 2024))
       '("53 00" "52 01" "01 00"))

(check-report)
