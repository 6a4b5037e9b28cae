(import (scheme base) (scheme char) (check))

;;; 6.6 Characters

(check (map char->integer '(#\alarm #\backspace #\delete #\escape #\newline #\null #\return #\space #\tab))
       '(7 8 127 27 10 0 13 32 9))
(check (map char->integer '(#\a #\A #\( #\  #\x #\x03BB #\λ #\x1F600 #\😀 #\; #\|)) '(97 65 40 32 120 955 955 128512 128512 59 124))
(check (list (char=? #\a #\a #\a) (char<? #\a #\b #\c) (char<? #\a #\a) (char>? #\b #\a) (char<=? #\a #\a #\b) (char>=? #\a #\b))
       '(#t #t #f #t #t #f))
(check (list (char-ci=? #\a #\A) (char-ci<? #\a #\B #\c) (char-ci>? #\B #\a) (char-ci<=? #\A #\a) (char-ci>=? #\a #\B) (char-ci=? #\ς #\Σ))
       '(#t #t #t #t #f #t))
(check (map char-alphabetic? '(#\a #\Λ #\中 #\1 #\space)) '(#t #t #t #f #f))
(check (map char-numeric? '(#\0 #\x0E50 #\a #\½)) '(#t #t #f #f))
(check (map char-whitespace? '(#\space #\tab #\x1680 #\xA0 #\_)) '(#t #t #t #t #f))
(check (map char-upper-case? '(#\A #\Λ #\a #\1)) '(#t #t #f #f))
(check (map char-lower-case? '(#\a #\ß #\A #\1)) '(#t #t #f #f))
(check (map digit-value '(#\3 #\x0664 #\x0AE6 #\x0EA6)) '(3 4 0 #f))
(check (integer->char #x10FFFF) #\x10FFFF)
(check-error (integer->char #xD800))
(check-error (integer->char #x110000))
(check (map char-upcase '(#\a #\λ #\ß #\ÿ #\µ #\x10428 #\1)) '(#\A #\Λ #\ß #\Ÿ #\x39C #\x10400 #\1))
(check (map char-downcase '(#\A #\Λ #\Σ #\x10400)) '(#\a #\λ #\σ #\x10428))
(check (map char-foldcase '(#\A #\ς #\ſ #\ı)) '(#\a #\σ #\s #\ı))

;;; 6.7 Strings

(check (string-length "The word \"recursion\" has many meanings.") 39)
(check (map char->integer (string->list "\a\b\t\n\r\"\\\|\x03B1;")) '(7 8 9 10 13 34 92 124 945))
(check "Another example:\ntwo lines of text" "Another example:
two lines of text")
(check "Here's text \
   containing just one line" "Here's text containing just one line")
(check (read-from "\"a\\ \t\r\n  b\"") "ab")
(check "\x03B1; is named GREEK SMALL LETTER ALPHA." "α is named GREEK SMALL LETTER ALPHA.")

(check (list (string? "") (string? #\a) (make-string 2 #\λ) (string-length (make-string 3)) (string) (string #\a #\😀))
       '(#t #f "λλ" 3 "" "a😀"))
(check (list (string-length "a😀b") (string-ref "a😀b" 1) (string-ref "a😀b" 2)) '(3 #\😀 #\b))
(check-error (string-ref "abc" 3))
(check-error (string-ref "abc" -1))
(check (let ((text (make-string 3 #\*))) (string-set! text 0 #\?) (string-set! text 1 #\😀) text) "?😀*")

(check (list (string=? "a" "a" "a") (string=? "a" "ab") (string<? "" "a" "ab" "b") (string>? "b" "a") (string<=? "a" "a") (string>=? "a" "b"))
       '(#t #f #t #t #t #f))
(check (string<? "\xFFFD;" "\x10000;") #t)
(check (list (string-ci=? "Straße" "STRASSE") (string-ci<? "a" "B" "c") (string-ci>? "B" "a") (string-ci<=? "A" "a") (string-ci>=? "a" "B"))
       '(#t #t #t #t #f))
(check (map string-upcase '("abc" "Straße" "ﬁn" "ǰ" "ᾳ")) '("ABC" "STRASSE" "FIN" "J\x30C;" "ΑΙ"))
(check (map string-downcase '("ABC" "ΟΔΟΣ" "ΟΔΟΣ ΟΔΟΣ." "Σ" "ΑΣΑ" "İ")) '("abc" "οδος" "οδος οδος." "σ" "ασα" "i\x307;"))
(check (map string-foldcase '("ABC" "Maß" "οδος" "ẞ")) '("abc" "mass" "οδοσ" "ss"))

(check (list (substring "a😀cd" 1 3) (substring "abc" 3 3) (string-append) (string-append "a" "" "😀" "c")) '("😀c" "" "" "a😀c"))
(check-error (substring "abc" 2 1))
(check-error (substring "abc" 0 4))
(check (list (string->list "abc") (string->list "abc" 1) (string->list "abc" 1 2) (list->string '(#\a #\b))) '((#\a #\b #\c) (#\b #\c) (#\b) "ab"))
(check-error (list->string '(1)))
(check (list (string-copy "abc") (string-copy "abc" 1) (string-copy "abc" 1 2)) '("abc" "bc" "b"))

(define (changed text change!) (let ((copy (string-copy text))) (change! copy) copy))
(check (changed "abcde" (lambda (b) (string-copy! b 1 "12345" 0 2))) "a12de")
(check (changed "abcde" (lambda (b) (string-copy! b 1 b 0 3))) "aabce")
(check (changed "abcde" (lambda (b) (string-copy! b 0 b 2))) "cdede")
(check-error (changed "abc" (lambda (b) (string-copy! b 2 "12"))))
(check (changed "abcde" (lambda (b) (string-fill! b #\- 1 3))) "a--de")
(check (changed "ab" (lambda (b) (string-fill! b #\😀))) "😀😀")

(check-report)
