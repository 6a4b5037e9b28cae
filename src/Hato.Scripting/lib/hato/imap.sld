(define-library (hato imap)
  (import (scheme base) (hato internal mail imap) (hato internal mail keywords) (hato internal mail support))
  (export imap-connect imap-connect-ssl imap-open imap-login imap-logout imap-disconnect
          imap-select imap-examine imap-list imap-lsub imap-status imap-status->alist
          imap-create imap-delete imap-rename imap-subscribe imap-unsubscribe
          imap-append imap-check imap-close imap-expunge
          imap-search imap-fetch imap-fetch-fold imap-fetch-one-body imap-store imap-copy
          imap-search/uid imap-fetch/uid imap-fetch-fold/uid imap-fetch-one-body/uid imap-store/uid imap-copy/uid
          port: ssl?: token-command: ca-file: fingerprint: allow-plaintext?:)
  (begin
    (define (imap-fetch-fold connection what step . seed)
      (cursor-fold (imap-cursor connection what #f) step (optional seed 0 '())))

    (define (imap-fetch-fold/uid connection what step . seed)
      (cursor-fold (imap-cursor connection what #t) step (optional seed 0 '())))

    (define (first-text id text found)
      (or found text))

    (define (imap-fetch-one-body connection number)
      (imap-fetch-fold connection number first-text #f))

    (define (imap-fetch-one-body/uid connection uid)
      (imap-fetch-fold/uid connection uid first-text #f))))
