(define-library (hato archive)
  (import (scheme base)
          (only (hato internal mail) parse-mail-address parse-mail-address-list)
          (hato internal mail archive) (hato internal mail cursor) (hato internal mail support))
  (export mail-archive-add mail-archive-format mail-archive-fold mail-archive-for-each mail-archive->list
          mail-archive-read mail-archive-remove create-maildir generate-maildir-name current-mbox-date-string
          parse-mail-address parse-mail-address-list)
  (begin
    (define (mail-archive-fold path step seed)
      (cursor-fold (mail-archive-cursor path) step seed))

    (define (mail-archive-for-each path procedure)
      (mail-archive-fold path (lambda (id text nothing) (procedure id text) nothing) (if #f #f)))

    (define (mail-archive->list path)
      (reverse (mail-archive-fold path (lambda (id text texts) (cons text texts)) '())))

    (define (mail-archive-read path . id)
      (let ((cursor (mail-archive-cursor path)))
        (let search ((next (cursor-next! cursor)))
          (cond ((not next) #f)
                ((or (null? id) (equal? (car id) (car next))) (cdr next))
                (else (search (cursor-next! cursor)))))))))
