(define-library (hato nntp)
  (import (scheme base) (only (hato mime) mime-headers->list)
          (hato internal mail nntp) (hato internal mail keywords) (hato internal mail support))
  (export nntp-connect nntp-quit nntp-disconnect nntp-group nntp-stat nntp-next nntp-last
          nntp-article nntp-head nntp-body nntp-head->alist call-with-nntp-article
          nntp-list nntp-list->list nntp-newgroups nntp-newgroups-fold nntp-newnews nntp-newnews-fold
          post-article nntp-post nntp-ihave nntp-slave
          From: Reply-To: Subject: Headers: Attachments: Body: File: Name: Charset: Content-Type:
          port: ssl?: user: password: ca-file: fingerprint: allow-plaintext?:
          ;; For code that is read with case folded.
          from: reply-to: subject: headers: attachments: body: file: name: charset: content-type:)
  (begin
    (define (nntp-head->alist connection . id)
      (let ((port (apply nntp-head connection id)))
        (and port (mime-headers->list port))))

    (define (call-with-nntp-article connection id procedure)
      (let ((port (nntp-article connection id)))
        (and port (call-with-port port procedure))))

    (define (nntp-newgroups-fold connection date step seed)
      (fold step seed (nntp-newgroups connection date)))

    (define (nntp-newnews-fold connection groups date step seed)
      (fold step seed (nntp-newnews connection groups date)))))
