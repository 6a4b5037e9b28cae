(define-library (chibi base64)
  (import (scheme base) (hato base64) (only (hato internal mail encodings) base64-decode-bytevector))
  (export
   base64-encode base64-encode-string base64-encode-bytevector base64-decode base64-decode-string
   base64-decode-bytevector base64-encode-header)
  (begin
    (define (base64-encode-bytevector bytes) (string->utf8 (base64-encode-string bytes)))))
