(import (scheme base) (scheme file) (chibi char-set) (prefix (chibi char-set ascii) ascii:) (chibi char-set full)
        (chibi loop) (chibi optional) (chibi pathname) (chibi sxml) (chibi temp-file) (chibi term ansi) (chibi time)
        (check))

(check (list (char-set-size ascii:char-set:letter) (char-set-contains? char-set:letter #\x3BB)
             (char-set-empty? (char-set)))
       '(52 #t #t))

(define-opt (greet name (greeting "hello") . rest) (list greeting name rest))
(check (list (greet 1) (greet 1 2 3)) '(("hello" 1 ()) (2 1 (3))))
(check (let ((a 0)) (list (let-optionals '(1) ((a 5) (b a)) b) (let-optionals* '(1) ((a 5) (b a)) b))) '(0 1))
(check (let-keywords '(b: 2 other: 3 see 4) ((a 1) (b 0) (c see 0) rest) (list a b c rest)) '(1 2 4 (other: 3)))
(check (list (keyword-ref '(a: b: b: 1) 'b:) (keyword-ref* '(a: 1) 'a: (error "unused"))) '(1 1))
(check-error (greet))

(check (map path-directory '("" "a" "/a" "a/b/" "/" "a//b")) '("." "." "/" "a" "/" "a"))
(check (map path-extension '("a.b.c" ".a" "a." "a.b/c")) '("c" #f #f #f))
(check (map path-normalize '("a/./b/../c" "/../a//" "../../a" "a/..")) '("a/c" "/a/" "../../a" "."))
(check (list (path-strip-directory "a/b.c") (path-replace-extension "a.b" "c") (path-relative-to "/a/b/c" "/a/")
             (path-relative-to "/ab" "/a") (path-strip-leading-parents "../../a") (make-path "/" 'a "/b" 1)
             (path-resolve "b" "a"))
       '("b.c" "a.c" "b/c" #f "a" "/a/b/1" "a/b"))

(check (loop ((for x (in-list '(1 2 3))) (for i (up-from 10 (by 2))) (for all (listing (+ x i) (if (odd? x))))) => all)
       '(11 17))
(check (loop ((for c i (in-string-reverse "ab")) (for n (down-from 9 (to 0))) (for all (appending (list c i n)))) =>
             all)
       '(#\b 1 8 #\a 0 7))
(check (loop next ((with sum 0) (for x (in-vector #(1 2 3 4) 1))) => sum
             (if (= x 3) (next (=> sum (- sum))) (next (+ sum x))))
       2)
(check (loop ((for line (in-port (open-input-string "a\nb\n\nc") read-line)) (until (string=? line ""))
              (for count (summing 1)) (for product (multiplying (initial 3) 2)))
         => (list count product))
       '(2 12))
(check (loop ((for row (in-lists '((1 2) (a b)))) (for rows (listing-reverse row))) => rows) '((2 b) (1 a)))

(define page '(*TOP* (head "t") (p (@ (title "a\"b") (hidden #f)) "1 < " 2 (br) (@raw "&nbsp;"))))
(check (sxml->xml page) "<head>t</head><p title=\"a&quot;b\">1 &lt; 2<br>&nbsp;</p>")
(check (sxml-strip '(p "a" (b "c"))) "ac")
(check (let ((port (open-output-string))) (sxml-display-as-text '(html (head "t") (p "a")) port)
         (get-output-string port)) "a\n")

(check (parameterize ((ansi-escapes-enabled? #t)) (list (bold (red "a")) ((rgb-background 1 2 3) "b")))
       '("\x1B;[1m\x1B;[31ma\x1B;[39m\x1B;[22m" "\x1B;[48;5;67mb\x1B;[49m"))
(check (parameterize ((ansi-escapes-enabled? #f)) (list (red "a") (gray-escape 0))) '("a" "\x1B;[38;5;232m"))

(check (let ((path (call-with-temp-file "note.txt"
                     (lambda (path out preserve)
                       (write-string "a" out)
                       (flush-output-port out)
                       (check (call-with-input-file path read-line) "a")
                       path))))
         (list (path-extension path) (file-exists? path)))
       '("txt" #f))
(check (let ((inside (call/cc (lambda (leave)
                                (call-with-temp-dir "work"
                                  (lambda (path preserve)
                                    (call-with-output-file (make-path path "file") newline)
                                    (leave path)))))))
         (file-exists? inside))
       #f)

(check (time->seconds (seconds->time 1700000000)) 1700000000)
(check (time->string (make-tm 7 6 5 4 2 124 0)) "Mon Mar  4 05:06:07 2024\n")
(check (<= 0 (- (timeval-seconds (car (get-time-of-day))) (- (current-seconds) 60)) 61) #t)

(check-report)
