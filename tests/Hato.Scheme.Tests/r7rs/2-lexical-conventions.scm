(import (scheme base) (scheme char) (scheme read) (scheme write) (check))

;;; 2.1 Identifiers

(check (map symbol->string '(... + +soup+ <=? ->string a34kTMNs lambda list->vector q V17a))
       '("..." "+" "+soup+" "<=?" "->string" "a34kTMNs" "lambda" "list->vector" "q" "V17a"))
(check (symbol->string '|two words|) "two words")
(check '|two\x20;words| '|two words|)
(check (symbol? 'the-word-recursion-has-many-meanings) #t)
(check '|H\x65;llo| 'Hello)
(check '|\x3BB;| 'λ)
(check '|\t\t| '|\x9;\x9;|)
(check (symbol->string '||) "")
(check (symbol->string '|a\|b|) "a|b")
(check (map symbol? '(- +a -a .a +.a .. -+ +@ -i2 +inf.1 a.b)) (make-list 11 #t))
(check (eq? 'abc 'ABC) #f)
(check (read-from "#!fold-case ABC") 'abc)
(check (read-from "#!fold-case #!no-fold-case ABC") 'ABC)
(check (read-from "#!fold-case (Straße |Keep| #\\SPACE #\\A \"Keep\")") '(strasse Keep #\space #\A "Keep"))
(check (let* ((port (open-input-string "#!fold-case A B")) (first (read port))) (list first (read port))) '(a b))

;;; 2.2 Whitespace and comments

#|
   The FACT procedure computes the factorial
   of a non-negative integer.
|#
(define fact
  (lambda (n)
    (if (= n 0)
        #;(= n 1)
        1        ;Base case: return 1
        (* n (fact (- n 1))))))
(check (fact 5) 120)
(check (read-from "#| a #| nested |# one |# kept") 'kept)
(check (read-from "#|||# kept") 'kept)
(check (read-from "(a #;(b #;c d) e)") '(a e))
(check (read-from "(a #; #; b c d)") '(a d))
(check (read-from "(a . #;b c)") '(a . c))
(check (read-from "(a . b #;c)") '(a . b))
(check (read-from "' #;a b") ''b)
(check (read-from "(a;comment\rb)") '(a b))
(check (eof-object? (read-from "; only a comment")) #t)
(check (eof-object? (read-from "#;dropped")) #t)

;;; 2.3 Other notations

(check (read-from "('a `b ,c ,@d)") '((quote a) (quasiquote b) (unquote c) (unquote-splicing d)))
(check (read-from "(a\"b\"c(d)e|f|)") '(a "b" c (d) e f))
(check (read-from "(#t #true #f #false #T #F)") '(#t #t #f #f #t #f))
(check (read-from "(1 . (2 . (3 . ())))") '(1 2 3))
(for-each (lambda (text)
            (check (list text (guard (condition (#t (read-error? condition))) (read-from text))) (list text #t)))
          '("(" ")" "(a" "\"open" "|open" "#| open" "'" "(')" "#;" "(a #;)" "(. a)" "(a .)" "(a . b c)" "(a . . b)"
            "#(a . b)" "." "#u8(256)" "#u8(a)" "#\\bogus" "#\\xD800" "\"\\q\"" "\"\\x41\"" "#tru" "#1#" "#0=#0#" "#x1g"
            "#!unheard-of" "(#;a . b)" "(a . #;b)"))

;;; 2.4 Datum labels

(check (written (let ((x (list 'a 'b 'c))) (set-cdr! (cddr x) x) x)) "#0=(a b c . #0#)")
(check (let ((ring (read-from "#7=(a b . #7#)"))) (eq? ring (cddr ring))) #t)
(check (let ((twice (read-from "(#0=(x) #0#)"))) (eq? (car twice) (cadr twice))) #t)
(check (let ((self (read-from "#0=#(1 #0#)"))) (eq? self (vector-ref self 1))) #t)
(check (let ((both (read-from "#0=#1=(#0# #1#)"))) (and (eq? both (car both)) (eq? both (cadr both)))) #t)
(check (read-from "(#0=5 #0# #1=\"s\" #1#)") '(5 5 "s" "s"))
(check (let ((quoted (read-from "#0='#0#"))) (eq? quoted (cadr quoted))) #t)

(check-report)
