(define-library (hato dns)
  (import (scheme base) (hato internal mail dns))
  (export dns-lookup dns-lookup/full dns-text dns-text/full dns-mx (rename dns-mx dns-mx/full) dns-server)
  (begin
    (define dns-server (dns-server-parameter))))
