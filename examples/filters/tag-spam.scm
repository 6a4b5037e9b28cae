;; Marks what the classifier takes for spam, and files it in Junk.
(and (is-spam?)
     (begin (set-header "Subject" (string-append "[SPAM] " (header "Subject" "")))
            (set-header "X-Spam-Flag" "YES")
            "Junk"))
