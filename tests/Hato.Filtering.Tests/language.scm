;; A filter that checks its own environment against language.eml, and prints what does not hold.

(define-syntax check
  (syntax-rules ()
    ((_ expression expected)
     (let ((actual expression))
       (unless (equal? actual expected)
         (printf "FAIL ~s is ~s, not ~s~%" 'expression actual expected))))))

(define-syntax check-error
  (syntax-rules ()
    ((_ expression) (check (guard (e (#t 'raised)) expression 'expression) 'raised))))

;;; The language

(check (EQ? 'Word 'WORD) #t)
(check (symbol->string 'Word) "word")
(check (read (open-input-string "Word")) 'word)
(check (exact->inexact (force (delay (cadddr '(1 2 3 4))))) 4.0)
(check (eval '(Mailer)) "Quill")
(check-error load)
(check-error scheme-report-environment)
(check-error null-environment)
(check-error interaction-environment)
(check-error environment)
(check-error transcript-on)
(check-error exit)
(check (eof-object? (read-char)) #t)

;;; The header

(check (mail? (current-mail)) #t)
(check (string-length (mail-text (current-mail))) (Content-Length))
(check (Subject) "Café at 10")
(check (raw-header "subject") "=?utf-8?q?Caf=C3=A9?=\n at 10")
(check (list (header "X-MAILER") (header 'X-Mailer) (header "X") (header "X" "none")) '("Quill" "Quill" #f "none"))
(check (assoc "x-mailer" (headers)) '("x-mailer" . "Quill"))
(check (length (mail-headers (current-mail))) 11)
(check (list (Date) (Message-Id)) '("Thu, 22 Aug 2002 12:36:23 +0000" "<one@example.org>"))

;;; Addresses

(check (From) "Jane@Example.org")
(check (list (To) (Cc) (Bcc)) '(("ann@example.net" "bob@example.net") ("carol@sub.example.net") ()))
(check (To/Cc) (append (To) (Cc)))
(check (map From? '("jane@example.ORG" "@example.org" "jane" "@ample.org" "jan" "example.org")) '(#t #t #t #f #f #f))
(check (list (To? "x" "bob") (To? '("x" "bob")) (To? "carol") (To?)) '(#t #t #f #f))
(check (list (Cc? "@example.net") (Cc? "@sub.example.net") (To/Cc? "carol") (To/Cc? "jane")) '(#f #t #t #f))
(check (match-addrs (To) '("ann")) #t)
(check (list (local-part "a@b") (domain-part "a@b") (domain-part "a")) '("a" "b" #f))
(check (parse-mail-address "\"Doe, J\" <j@example.org>") '("j@example.org" "Doe, J"))
(check (parse-mail-address-list "a@example.org, B <b@example.org>") '(("a@example.org" "") ("b@example.org" "B")))

;;; What the message mentions

(check (Urls) '("https://example.org/menu" "http://198.51.100.9/?a=1&b=2"))
(check (Ips) '("192.0.2.7" "2001:db8::25" "198.51.100.9"))
(check (list (car (Emails)) (last (Emails))) '("bounce@lists.example.org" "dave@example.com"))

;;; Mailing lists

(check (auto-list) "chicken-users")
(check (auto-list (lambda (id mail) (and (mail? mail) (string-append "lists/" id))))
       "lists/Chicken-Users.lists.example.org")
(check (list (auto-list #f "ann@example.net") (auto-list #f '("ann")) (auto-list #f "zoe")) '(#f #f "chicken-users"))
(check (map auto-list-name '("a.example.org words" "words then id" "<a@example.org> archive/1" "<123>" ""))
       '("a.example.org" "id" "a@example.org" #f #f))
(check (map auto-list-dest '("A@example.org" "../up" "a/b.c" "~root")) '("a" #f "a-b" "-root"))

;;; Databases

(define db (open-db "notes"))
(check (list (db-ref db "key") (db-ref db "key" 'none)) '(#f none))
(db-set! db "key" '(1 "two" |Three| #(4.5)))
(check (db-ref (open-db "~/.hato/notes.db" #t) "key") '(1 "two" |Three| #(4.5)))
(db-delete! db "key")
(check (db-ref db "key" 'gone) 'gone)
(check-error (db-set! db "key" car))
(check-error (db-set! (open-db "notes" #t) "key" 1))
(close-db db)
(check-error (db-ref db "key"))
(for-each (lambda (name) (check-error (open-db name))) '("../outside" "/tmp/outside" "~/outside" "" "."))

(check (list (white-list?) (begin (white-list) (white-list? "JANE@example.org")) (black-list?)) '(#f #t #f))
(check (begin (black-list "other") (list (black-list? "other") (black-list?) (in-list? "black" "other"))) '(#t #f #t))
(check (list (is-duplicate?) (is-duplicate?)) '(#f #f))

;;; Lists and strings

(check (list (any even? '(1 2)) (any < '(2 1) '(1 1)) (every odd? '()) (every + '(1 2) '(3 4))) '(#t #f #t 6))
(check (list (filter odd? '(1 2 3)) (remove odd? '(1 2 3)) (find even? '(1 2 4)) (last '(1 2))) '((1 3) (2) 2 2))
(check (list (fold cons '() '(1 2)) (fold + 0 '(1 2) '(3 4)) (append-map list '(1 2) '(a b))) '((2 1) 10 (1 a 2 b)))
(check (list (and-let* ((a 1) ((odd? a)) a) (+ a 1)) (and-let* ((a #f)) 1) (and-let* ())) '(2 #f #t))
(check (list (string-contains "😀 Abc" "bc") (string-contains "Abc" "ab") (string-contains-ci "x ÉTÉ" "été")) '(3 #f 2))
(check (list (string-index "a.b.c" #\.) (string-index-right "a.b.c" #\.) (string-index "ab1" char-numeric?)) '(1 3 2))
(check (list (string-prefix? "Re:" "Re: x") (string-suffix? ".org" "a.net") (string-trim-both " a b ")) '(#t #f "a b"))
(check (list (string-split " a  b\n") (string-split "a,b;c" ",;") (string-split "a.b" #\.))
       '(("a" "b") ("a" "b" "c") ("a" "b")))
(check (list (string-join '("a" "b")) (string-join '("a" "b") "/") (string-join '())) '("a b" "a/b" ""))
(check (list (string-match "a|ab" "ab") (string-match "a" "ab") (string-match "(a)(x)?" "a")) '(("ab") #f ("a" "a" #f)))
(check (list (string-search "([[:digit:]]+)$" (Subject)) (string-search "(?i)CAF" (Subject))) '(("10" "10") ("Caf")))
(check-error (string-search "(" ""))
(check (list (string-contains (header "X") "a") (string-search "a" (header "X")) (string-prefix? "a" (header "X")))
       '(#f #f #f))
(check (sprintf "~a ~s~~" "a" "b") "a \"b\"~")
(check (with-output-to-string (lambda () (print "a" 1) (write-line "b"))) "a1\nb\n")
(check (with-input-from-string "a\nb" read-line) "a")

"checked"
