;; An example filter. It runs once for each message, and its last value names the folder.

(when (is-duplicate?)
  (print "already have " (Message-Id))
  (return "duplicates"))

(cond
  ((From? "@billing.example") "receipts")
  ((string-search "(?i)you have won|act now" (Subject)) (refuse "too good to be true"))
  ((> (Content-Length) 100000) "large")
  ((auto-list))                         ; a folder for each mailing list
  ((To? "family@example.org") '("family" "archive"))
  (else #f))                            ; the default folder
