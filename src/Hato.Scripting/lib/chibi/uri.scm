(define (uri-has-scheme? uri) (and (uri-scheme uri) #t))

;; As string->uri, but a text with no scheme is taken too, and gets the one given.
(define (string->path-uri scheme text . options)
  (or (apply string->uri text options)
      (let ((uri (apply string->uri (string-append "relative:" text) options)))
        (and uri (uri-with-scheme uri scheme)))))

;; RFC 3986 5.2, for a reference that is a string or a URI.
(define (uri-resolve reference base)
  (let* ((uri (if (uri? reference) reference (string->path-uri #f reference)))
         (base (if (uri? base) base (string->uri base)))
         (path (uri-path uri))
         (outer (or (uri-path base) "/")))
    (define (at path query)
      (make-uri (uri-scheme base) (uri-user base) (uri-host base) (uri-port base) path query (uri-fragment uri)))
    (define (cleaned path) (path-normalize (if (string-suffix? "/.." path) (string-append path "/") path)))
    (cond ((uri-scheme uri) uri)
          ((uri-host uri) (uri-with-scheme uri (uri-scheme base)))
          ((not path) (at (uri-path base) (or (uri-query uri) (uri-query base))))
          ((string-prefix? "/" path) (at (cleaned path) (uri-query uri)))
          (else (at (cleaned (string-append (substring outer 0 (+ 1 (or (string-index-right outer #\/) -1))) path))
                    (uri-query uri))))))
