(define-library (chibi uri)
  (import (scheme base) (only (srfi 13) string-index-right string-prefix? string-suffix?)
          (only (chibi pathname) path-normalize) (hato uri))
  (export
   uri? uri->string make-uri string->uri string->path-uri uri-has-scheme? uri-resolve uri-scheme uri-with-scheme
   uri-user uri-with-user uri-host uri-with-host uri-port uri-with-port uri-path uri-with-path uri-query
   uri-with-query uri-fragment uri-with-fragment uri-encode uri-decode uri-query->alist uri-alist->query)
  (include "uri.scm"))
