(define-library (hato smtp)
  (import (only (hato internal mail) local-part domain-part) (hato internal mail smtp) (hato internal mail keywords))
  (export send-mail smtp-write-message mime-encode-header smtp-generate-msgid local-part domain-part
          smtp-open smtp-helo smtp-starttls smtp-mail-from smtp-recipient smtp-data smtp-reset smtp-verify
          smtp-expand smtp-noop smtp-help smtp-quit smtp-close smtp-status smtp-message
          From: To: Cc: Bcc: Reply-To: Subject: Headers: Attachments: Source: Body: File: Name: Charset: Content-Type:
          Sender: Recipients: Host: Port: Localhost: StartTLS?: No-Sendmail:
          port: ssl?: user: password: token-command: ca-file: fingerprint: allow-plaintext?:
          ;; For code that is read with case folded.
          from: to: cc: bcc: reply-to: subject: headers: attachments: source: body: file: name: charset: content-type:
          sender: recipients: host: localhost: starttls?: no-sendmail:))
