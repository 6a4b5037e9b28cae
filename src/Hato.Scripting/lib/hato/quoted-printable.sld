(define-library (hato quoted-printable)
  (import (hato internal mail encodings))
  (export quoted-printable-encode-string quoted-printable-decode-string quoted-printable-encode
          quoted-printable-decode quoted-printable-encode-header))
