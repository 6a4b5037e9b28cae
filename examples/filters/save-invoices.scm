;; Saves the PDF files in mail about invoices, in a directory for each year.
(when (string-contains-ci (Subject) "invoice")
  (for-each (lambda (file)
              (when (string=? (attachment-type file) "application/pdf")
                (save-attachment file (date-string "~/invoices/%Y"))))
            (attachments))
  "invoices")
