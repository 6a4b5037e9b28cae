;; Has SpamAssassin add its fields. If spamc fails, the message goes on as it came.
(remove-header "X-Spam-Flag")
(pass-through "spamc")
(and (equal? (header "X-Spam-Flag") "YES") "Junk")
