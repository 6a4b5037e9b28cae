(define-library (hato uri)
  (import (scheme base) (hato internal mail uri) (hato internal mail support))
  (export string->uri uri->string make-uri uri?
          uri-scheme uri-user uri-host uri-port uri-path uri-query uri-fragment
          uri-with-scheme uri-with-user uri-with-host uri-with-port uri-with-path uri-with-query uri-with-fragment
          uri-encode uri-decode uri-query->alist uri-alist->query)
  (include "uri.scm"))
