;; Sets aside mail that carries a program, or a file of more than 20 MB.
(define (program? file) (string-search "(?i)\\.(exe|scr|bat|js|vbs)$" (attachment-name file)))
(define (large? file) (> (attachment-size file) 20000000))

(cond ((any program? (attachments)) "quarantine")
      ((any large? (attachments)) "large")
      (else #f))
