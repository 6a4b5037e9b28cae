(define-library (hato base64)
  (import (hato internal mail encodings))
  (export base64-encode-string base64-decode-string base64-encode base64-decode base64-encode-header))
