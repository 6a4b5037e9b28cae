(define void-elements '(area base br col embed hr img input keygen link meta param source track wbr))
(define line-ends '(p li br tr h1 h2 h3 h4 h5 h6))

(define (html-escape object)
  (define (part char)
    (case char ((#\<) "&lt;") ((#\>) "&gt;") ((#\&) "&amp;") ((#\") "&quot;") ((#\') "&apos;") (else (string char))))
  (apply string-append (map part (string->list (displayed object)))))

(define (element? node) (and (pair? node) (symbol? (car node))))
(define (has-attributes? node) (and (pair? (cdr node)) (pair? (cadr node)) (eq? (car (cadr node)) '@)))
(define (attributes node) (if (has-attributes? node) (cdr (cadr node)) '()))
(define (children node) (if (has-attributes? node) (cddr node) (cdr node)))

;; An attribute is (name value) or (name . value). One of #f is left out, and one with no value is its name alone.
(define (html-tag->string tag attributes)
  (define (attribute entry)
    (let ((value (if (pair? (cdr entry)) (cadr entry) (cdr entry))))
      (cond ((not value) "")
            ((null? value) (string-append " " (displayed (car entry))))
            (else (string-append " " (displayed (car entry)) "=\"" (html-escape value) "\"")))))
  (string-append "<" (displayed tag) (apply string-append (map attribute attributes)) ">"))

(define* (sxml-display-as-html node (port (current-output-port)))
  (define (all nodes) (for-each (lambda (node) (sxml-display-as-html node port)) nodes))
  (cond ((not (element? node)) (cond ((list? node) (all node)) (node (write-string (html-escape node) port))))
        ((eq? (car node) '*TOP*) (all (children node)))
        ((eq? (car node) '@raw) (for-each (lambda (text) (display text port)) (cdr node)))
        (else (write-string (html-tag->string (car node) (attributes node)) port)
              (unless (and (memq (car node) void-elements) (null? (children node)))
                (all (children node))
                (write-string (string-append "</" (displayed (car node)) ">") port)))))

(define (sxml->xml node) (call-with-output-string (lambda (port) (sxml-display-as-html node port))))

(define (write-text node port laid-out?)
  (define (all nodes) (for-each (lambda (node) (write-text node port laid-out?)) nodes))
  (cond ((not (element? node)) (cond ((list? node) (all node)) (node (display node port))))
        ((not (and laid-out? (memq (car node) '(head style script))))
         (all (children node))
         (when (and laid-out? (memq (car node) line-ends))
           (newline port)))))

(define* (sxml-display-as-text node (port (current-output-port))) (write-text node port #t))
(define (sxml-strip node) (call-with-output-string (lambda (port) (write-text node port #f))))
