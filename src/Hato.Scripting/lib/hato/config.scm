;; Each layer is a list of (key value ...) entries. The first layer that has a key decides it.
(define-record-type conf (make-conf layers) conf? (layers conf-layers))

(define (layers-of config)
  (cond ((conf? config) (conf-layers config))
        ((list? config) (list config))
        (else (error "expected a config, got" config))))

(define (conf-extend entries config)
  (make-conf (append (layers-of entries) (layers-of config))))

;;; Loading

(define (conf-load file)
  (make-conf (list (read-config file))))

(define (conf-load-in-path directories file)
  (let ((found (files-in directories file)))
    (if (null? found) (make-conf '()) (conf-load (car found)))))

;; A file's layer comes before those of the files that it inherits. No name is followed twice.
(define (conf-load-cascaded directories file)
  (define followed '())
  (define (layers-named file)
    (cond ((member file followed) '())
          (else (set! followed (cons file followed))
                (gather (lambda (path)
                          (let ((layer (read-config path)))
                            (cons layer (gather layers-named (conf-get-list layer 'inherits)))))
                        (files-in directories file)))))
  (make-conf (layers-named file)))

(define (files-in directories file)
  (gather (lambda (path) (if (file-exists? path) (list path) '()))
          (if (and (> (string-length file) 0) (char=? (string-ref file 0) #\/))
              (list file)
              (map (lambda (directory) (string-append directory "/" file)) directories))))

;; Appends the lists that a procedure gives, calling it in order.
(define (gather procedure items)
  (apply append (reverse (fold (lambda (item lists) (cons (procedure item) lists)) '() items))))

(define (conf-load-table source)
  (define (among names)
    (lambda (key) (and (member key names) #t)))
  (cond ((list? source) (among source))
        ((db-file? source) (let ((database (open-db source #t))) (lambda (key) (db-ref database key))))
        (else (among (read-table-lines source)))))

;;; Looking up

;; A value may be quoted or not, and a dotted pair is as good as a list of two.
(define (values-of entry)
  (map (lambda (value) (if (and (pair? value) (eq? (car value) 'quote)) (cadr value) value))
       (if (list? entry) (cdr entry) (list (cdr entry)))))

;; Each layer's values for a key, or for a list of keys that leads into sections.
(define (lookup config key)
  (define (descend entries keys)
    (let ((entry (let search ((entries entries))
                   (cond ((null? entries) #f)
                         ((and (pair? (car entries)) (eq? (caar entries) (car keys))) (car entries))
                         (else (search (cdr entries)))))))
      (cond ((not entry) '())
            ((null? (cdr keys)) (list (values-of entry)))
            (else (descend (as-entries (values-of entry)) (cdr keys))))))
  (gather (lambda (layer) (descend layer (if (pair? key) key (list key)))) (layers-of config)))

(define (as-value values)
  (cond ((null? values) #t)
        ((null? (cdr values)) (car values))
        (else values)))

;; Items may follow their key, or stand in a list of their own.
(define (as-list values)
  (if (list? (as-value values)) (as-value values) values))

(define (as-entries values)
  (let ((items (as-list values)))
    (if (or (null? items) (pair? (car items))) items values)))

(define (first-found config key convert default)
  (let ((found (lookup config key)))
    (if (null? found) default (convert (car found)))))

(define (conf-get config key . default)
  (first-found config key as-value (optional default 0 #f)))

(define (conf-get-list config key . default)
  (first-found config key as-list (optional default 0 '())))

(define (conf-get-alist config key . default)
  (first-found config key
               (lambda (values)
                 (map (lambda (entry)
                        (if (pair? entry) (cons (car entry) (as-value (values-of entry))) (cons entry #t)))
                      (as-entries values)))
               (optional default 0 '())))

(define (conf-multi config key)
  (gather as-list (lookup config key)))

;;; Checking

(define (conf-verify config specification . options)
  (let ((warn (optional options 0 (lambda (message)
                                    (write-string message (current-error-port))
                                    (newline (current-error-port)))))
        (faults (gather (lambda (entry) (faults-of entry specification)) (apply append (layers-of config)))))
    (for-each warn faults)
    (null? faults)))

;; No fault shows a value, as it may be a secret.
(define (faults-of entry specification)
  (let ((name (symbol->string (car entry))) (rule (assq (car entry) specification)))
    (cond ((not rule)
           (list (string-append "unknown key \"" name "\"; "
                                (suggest-key name (map (lambda (rule) (symbol->string (car rule))) specification)))))
          ((fits? (as-value (values-of entry)) (cadr rule)) '())
          (else (let ((port (open-output-string)))
                  (write (cadr rule) port)
                  (list (string-append name " should be " (get-output-string port))))))))

(define (fits? value type)
  (define (count-of test items)
    (fold (lambda (item count) (if (test item) (+ count 1) count)) 0 items))
  (cond ((procedure? type) (type value))
        ((pair? type)
         (case (car type)
           ((or) (> (count-of (lambda (each) (fits? value each)) (cdr type)) 0))
           ((member) (member value (cdr type)))
           ((list) (= 0 (count-of (lambda (item) (not (fits? item (cadr type)))) (as-list (list value)))))
           (else (error "conf-verify: unknown type" type))))
        (else
         (case type
           ((boolean) (boolean? value))
           ((integer) (exact-integer? value))
           ((number) (number? value))
           ((string) (string? value))
           ((symbol) (symbol? value))
           ((any) #t)
           (else (error "conf-verify: unknown type" type))))))
