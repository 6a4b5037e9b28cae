(define-library (hato domain-keys)
  (import (only (hato internal mail) domain-key-verify) (hato internal mail signing))
  (export domain-key-verify domain-key-sign domain-key-signature dkim-sign
          dkey-normalize-simple dkey-normalize-nofws))
