(define (path-absolute? path) (string-prefix? "/" path))
(define (path-relative? path) (not (path-absolute? path)))
(define (start-of-name path) (+ 1 (or (string-index-right path #\/) -1)))
(define (path-strip-directory path) (string-copy path (start-of-name path)))

(define (path-directory path)
  (let* ((whole (string-trim-right path #\/))
         (parent (string-trim-right (substring whole 0 (start-of-name whole)) #\/)))
    (cond ((not (string-null? parent)) parent) ((path-absolute? path) "/") (else "."))))

;; A dot that starts or ends a name does not count.
(define (extension-dot path)
  (let ((dot (string-index-right path #\.)))
    (and dot (< (start-of-name path) dot (- (string-length path) 1)) dot)))

(define (path-extension path) (cond ((extension-dot path) => (lambda (dot) (string-copy path (+ dot 1)))) (else #f)))
(define (path-strip-extension path) (substring path 0 (or (extension-dot path) (string-length path))))
(define (path-replace-extension path extension) (string-append (path-strip-extension path) "." extension))

;; With no empty part and no dot, and with two dots only at the start of a relative path.
(define (parts-of path)
  (reverse (fold (lambda (part parts)
                   (cond ((member part '("" ".")) parts)
                         ((not (string=? part "..")) (cons part parts))
                         ((and (pair? parts) (not (string=? (car parts) ".."))) (cdr parts))
                         (else (if (path-absolute? path) parts (cons part parts)))))
                 '()
                 (string-split path "/"))))

(define (path-normalize path)
  (let ((parts (parts-of path)))
    (string-append (if (path-absolute? path) "/" "")
                   (if (and (null? parts) (path-relative? path) (not (string-null? path))) "." (string-join parts "/"))
                   (if (and (pair? parts) (or (string-suffix? "/" path) (string-suffix? "/." path))) "/" ""))))

(define (path-strip-leading-parents path)
  (let loop ((path (path-normalize path)))
    (cond ((string-prefix? "../" path) (loop (string-copy path 3))) ((string=? path "..") "") (else path))))

;; #f if it is not under the directory.
(define (path-relative-to path directory)
  (and (eq? (path-absolute? path) (path-absolute? directory))
       (let loop ((parts (parts-of path)) (outer (parts-of directory)))
         (cond ((null? outer) (if (null? parts) "." (string-join parts "/")))
               (else (and (pair? parts) (string=? (car parts) (car outer)) (loop (cdr parts) (cdr outer))))))))

(define (path-resolve path directory) (if (path-absolute? path) path (make-path directory path)))

(define (make-path . parts)
  (fold (lambda (part path)
          (let ((text (cond ((symbol? part) (symbol->string part)) ((number? part) (number->string part)) (else part))))
            (cond ((string-null? path) text)
                  ((string-null? text) path)
                  (else (string-append (string-trim-right path #\/) "/" (string-trim text #\/))))))
        ""
        parts))
