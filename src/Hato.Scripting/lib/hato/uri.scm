(define-record-type uri
  (parts->uri scheme user host port path query fragment)
  uri?
  (scheme uri-scheme)
  (user uri-user)
  (host uri-host)
  (port uri-port)
  (path uri-path)
  (query uri-query)
  (fragment uri-fragment))

(define (make-uri scheme . parts)
  (apply parts->uri scheme (append parts (make-list (max 0 (- 6 (length parts))) #f))))

(define (with-part uri index value)
  (let ((parts (list (uri-scheme uri) (uri-user uri) (uri-host uri) (uri-port uri)
                     (uri-path uri) (uri-query uri) (uri-fragment uri))))
    (list-set! parts index value)
    (apply parts->uri parts)))

(define (uri-with-scheme uri scheme) (with-part uri 0 scheme))
(define (uri-with-user uri user) (with-part uri 1 user))
(define (uri-with-host uri host) (with-part uri 2 host))
(define (uri-with-port uri port) (with-part uri 3 port))
(define (uri-with-path uri path) (with-part uri 4 path))
(define (uri-with-query uri query) (with-part uri 5 query))
(define (uri-with-fragment uri fragment) (with-part uri 6 fragment))

;;; Text

(define (string->uri text . options)
  (define (plain part)
    (if (and part (optional options 0 #f)) (uri-decode part) part))
  (define (assemble scheme user host port path query fragment)
    (parts->uri scheme (plain user) (plain host) port (plain path)
                (if (and query (optional options 1 #f)) (uri-query->alist query) (plain query))
                (plain fragment)))
  (let ((parts (split-uri text)))
    (and parts (apply assemble parts))))

(define (uri->string uri . encode?)
  ;; What may stand unescaped in each part is in RFC 3986 3.
  (define (part before text kept after)
    (cond ((not text) "")
          ((optional encode? 0 #f)
           (string-append before (escape-uri text #f (string-append "!$&'()*+,;=" kept)) after))
          (else (string-append before text after))))
  (let ((scheme (uri-scheme uri)) (host (uri-host uri)) (port (uri-port uri)) (query (uri-query uri)))
    (string-append
     (cond ((not scheme) "")
           ((symbol? scheme) (string-append (symbol->string scheme) ":"))
           (else (string-append scheme ":")))
     (if host "//" "")
     (part "" (uri-user uri) ":" "@")
     (if (and host (memv #\: (string->list host))) (part "[" host ":" "]") (part "" host "" ""))
     (if port (string-append ":" (number->string port)) "")
     (if (and host (relative? (uri-path uri))) "/" "")
     (part "" (uri-path uri) ":@/" "")
     (cond ((null? query) "")
           ((pair? query) (string-append "?" (uri-alist->query query)))
           (else (part "?" query ":@/?" "")))
     (part "#" (uri-fragment uri) ":@/?" ""))))

(define (relative? path)
  (and path (> (string-length path) 0) (not (char=? (string-ref path 0) #\/))))

(define (uri-encode text . plus-for-space?)
  (escape-uri text (optional plus-for-space? 0 #f) ""))

;;; Queries

(define (uri-query->alist query . plus-for-space?)
  (define (decoded start end)
    (apply uri-decode (substring query start end) plus-for-space?))
  (define (add-entry start equals end entries)
    (cond ((= start end) entries)
          (equals (cons (cons (decoded start equals) (decoded (+ equals 1) end)) entries))
          (else (cons (cons (decoded start end) #f) entries))))
  (let scan ((start 0) (equals #f) (at 0) (entries '()))
    (if (= at (string-length query))
        (reverse (add-entry start equals at entries))
        (case (string-ref query at)
          ((#\& #\;) (scan (+ at 1) #f (+ at 1) (add-entry start equals at entries)))
          ((#\=) (scan start (or equals at) (+ at 1) entries))
          (else (scan start equals (+ at 1) entries))))))

(define (uri-alist->query entries . plus-for-space?)
  (define (encoded item)
    (apply uri-encode
           (cond ((symbol? item) (symbol->string item))
                 ((number? item) (number->string item))
                 (else item))
           plus-for-space?))
  (define (entry->text entry)
    (string-append "&" (encoded (car entry)) (if (cdr entry) (string-append "=" (encoded (cdr entry))) "")))
  (if (null? entries)
      ""
      (string-copy (apply string-append (map entry->text entries)) 1)))
