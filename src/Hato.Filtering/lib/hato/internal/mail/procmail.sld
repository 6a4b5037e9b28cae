;; What filters have in order to see a message as procmail does.
(define-library (hato internal mail procmail)
  (import (hato internal mail))
  (export egrep egrep-count egrep-text decode-header-value message-snapshot restore-message))
