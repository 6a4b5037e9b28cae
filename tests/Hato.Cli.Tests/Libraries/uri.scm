(import (scheme base) (check) (support) (hato uri) (only (chibi uri) string->path-uri uri-resolve))

(define (parts uri)
  (map (lambda (part) (part uri)) (list uri-scheme uri-user uri-host uri-port uri-path uri-query uri-fragment)))

(check (parts (string->uri "IMAP://me@example.org@host:993/a%20b?x=1&y#top"))
       '(imap "me@example.org" "host" 993 "/a%20b" "x=1&y" "top"))
(check (parts (string->uri "imap://m%40e@[::1]/a%20b+?x=%26;y" #t #t))
       '(imap "m@e" "::1" #f "/a b+" (("x" . "&") ("y" . #f)) #f))
(check (parts (string->uri "mailto:ann@example.org")) '(mailto #f #f #f "ann@example.org" #f #f))
(check (map string->uri '("" "/no/scheme" "http://host:port/" "http://host:70000")) '(#f #f #f #f))

(for-each (lambda (text) (check (uri->string (string->uri text)) text))
          '("http://a" "file:///etc/x" "http://u@[::1]:8/../p?#" "news:comp.lang.scheme"))
(check (uri->string (make-uri 'imap "a@b" "host" 1 "é x/y" '((q . "a&b") (n . 1)) "#") #t)
       "imap://a%40b@host:1/%C3%A9%20x/y?q=a%26b&n=1#%23")

(define plain (make-uri 'http))
(check (parts (uri-with-fragment
               (uri-with-query
                (uri-with-path (uri-with-port (uri-with-host (uri-with-user (uri-with-scheme plain 's) "u") "h") 1) "p")
                "q")
               "f"))
       '(s "u" "h" 1 "p" "q" "f"))
(check (parts plain) '(http #f #f #f #f #f #f))
(check (map uri? (list plain "http:")) '(#t #f))

(check (list (uri-encode "a b/é~") (uri-encode "a b+" #t)) '("a%20b%2F%C3%A9~" "a+b%2B"))
(check (list (uri-decode "a+b%C3%a9%zz%") (uri-decode "a+b" #t)) '("a+bé%zz%" "a b"))
(check (uri-encode (uri-decode "%E9")) "%E9")
(check (uri-query->alist "a=b=c&&d=+" #t) '(("a" . "b=c") ("d" . " ")))
(check (uri-alist->query '(("a b" . "c") (flag . #f)) #t) "a+b=c&flag")

(check (parts (string->path-uri 'http "/a?b")) '(http #f #f #f "/a" "b" #f))
(check (map (lambda (reference) (uri->string (uri-resolve reference (string->uri "http://h/a/b/c?q"))))
            '("d" "../d?r" "/d" "//other/d" "#f" ".." "mailto:x"))
       '("http://h/a/b/d" "http://h/a/d?r" "http://h/d" "http://other/d" "http://h/a/b/c?q#f" "http://h/a/" "mailto:x"))

(check-report)
