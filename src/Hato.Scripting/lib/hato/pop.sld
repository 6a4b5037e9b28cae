(define-library (hato pop)
  (import (hato internal mail pop) (hato internal mail keywords))
  (export pop3-connect pop3-open pop3-open-ssl pop3-auth pop3-apop pop3-stat pop3-list pop3-uidl
          pop3-retr pop3-retr->string pop3-top pop3-top->string pop3-headers
          pop3-dele pop3-rset pop3-noop pop3-quit pop3-disconnect
          port: ssl?: token-command: ca-file: fingerprint: allow-plaintext?:))
