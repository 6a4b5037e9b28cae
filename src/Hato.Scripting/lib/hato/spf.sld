(define-library (hato spf)
  (import (scheme base) (hato internal mail dns))
  (export hato-spf-verify? hato-spf-result hato-spf-rule)
  (begin
    ;; SPF never looks at the message.
    (define (hato-spf-verify? ip helo sender . message)
      (eq? (hato-spf-result ip helo sender) 'pass))))
