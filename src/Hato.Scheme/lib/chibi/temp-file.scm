(define most-tries 100)

;; Calls (use path made preserve), and removes the path once that returns or leaves, unless it has called preserve.
(define (with-new-path template make use remove)
  (let try ((tries 0))
    (let* ((extension (path-extension template))
           (name (string-append (path-strip-extension template) "-" (number->string (random-integer (expt 2 64)) 36)))
           (path (path-resolve (if extension (string-append name "." extension) name)
                               (or (get-environment-variable "TMPDIR") "/tmp")))
           (made (make path))
           (keep? #f))
      (cond (made (dynamic-wind (lambda () #f)
                                (lambda () (use path made (lambda () (set! keep? #t))))
                                (lambda () (when (and (not keep?) (file-link-status path)) (remove path)))))
            ((< tries most-tries) (try (+ tries 1)))
            (else (error "cannot make a temporary file like" path))))))

(define (call-with-temp-file template procedure)
  (with-new-path template
                 (lambda (path) (open path (+ open/write open/create open/exclusive) #o600))
                 (lambda (path descriptor preserve)
                   (call-with-port (open-output-file-descriptor descriptor)
                     (lambda (out) (procedure path out preserve))))
                 delete-file))

(define* (call-with-temp-dir template procedure (mode #o700))
  (with-new-path template
                 (lambda (path) (create-directory path mode))
                 (lambda (path made preserve) (procedure path preserve))
                 delete-file-hierarchy))
