;;; Reading and writing

(define block-size 4096)

;; At most so many characters, the line's end among them.
(define (%%read-line limit port)
  (let loop ((chars '()) (count 0))
    (let ((char (if (or (= count limit) (and (pair? chars) (eqv? (car chars) #\newline))) #f (read-char port))))
      (cond ((char? char) (loop (cons char chars) (+ count 1)))
            ((and char (null? chars)) char)
            (else (list->string (reverse chars)))))))

(define* (read-line (port (current-input-port)) (limit #f))
  (if limit
      (let ((line (%%read-line limit port)))
        (cond ((not (and (string? line) (> limit 0))) line)
              (else (when (and (not (eqv? (string-ref line (- (string-length line) 1)) #\newline))
                               (eqv? (peek-char port) #\newline))
                      (read-char port))
                    (r7rs-read-line (open-input-string line)))))
      (r7rs-read-line port)))

(define* (read-string! target count (port (current-input-port)))
  (let ((text (read-string count port)))
    (cond ((eof-object? text) 0)
          (else (string-copy! target 0 text)
                (string-length text)))))

(define* (write-line text (port (current-output-port)))
  (write-string text port)
  (newline port))

(define* (port-fold combine seed (read-one read) (port (current-input-port)))
  (let loop ((seed seed))
    (let ((item (read-one port)))
      (if (eof-object? item) seed (loop (combine item seed))))))

(define (port-fold-right combine seed . source) (fold combine seed (apply port-fold cons '() source)))

(define (port-map procedure . source)
  (reverse (apply port-fold (lambda (item results) (cons (procedure item) results)) '() source)))

(define (port->list read-one port) (port-map values read-one port))
(define (port->string-list port) (port->list r7rs-read-line port))
(define (port->sexp-list port) (port->list read port))
(define (read-text port) (read-string block-size port))
(define (read-bytes port) (read-bytevector block-size port))
(define (port->string port) (apply string-append (port->list read-text port)))
(define (port->bytevector port) (apply bytevector-append (port->list read-bytes port)))
(define (file->string path) (call-with-input-file path port->string))
(define (file->bytevector path) (call-with-port (open-binary-input-file path) port->bytevector))

(define* (send-file source (port (current-output-port)))
  (cond ((string? source)
         (call-with-port ((if (binary-port? port) open-binary-input-file open-input-file) source)
           (lambda (file) (send-file file port))))
        ((and (binary-port? source) (binary-port? port))
         (port-fold (lambda (bytes nothing) (write-bytevector bytes port)) #f read-bytes source))
        (else (port-fold (lambda (text nothing) (write-string text port)) #f read-text source))))

(define seek/set 0)
(define seek/cur 1)
(define seek/end 2)

;;; Custom ports. Their procedures get a buffer, a start that is always 0, and an end, and return a count.

(define* (make-custom-binary-input-port read! (seek #f) (close #f)) (custom-input-port #f read! seek close))
(define* (make-custom-binary-output-port write (seek #f) (close #f)) (custom-output-port #f write seek close))

(define* (make-custom-input-port read! (seek #f) (close #f))
  (define (read-bytes! bytes start end)
    (let* ((text (make-string (quotient end 4)))
           (count (read! text 0 (string-length text)))
           (encoded (string->utf8 text 0 (if (eof-object? count) 0 count))))
      (bytevector-copy! bytes 0 encoded)
      (bytevector-length encoded)))
  (custom-input-port #t read-bytes! seek close))

(define* (make-custom-output-port write (seek #f) (close #f))
  (define (write-bytes bytes start end)
    (let* ((text (utf8->string bytes))
           (count (write text 0 (string-length text))))
      (if (and (exact-integer? count) (< 0 count (string-length text)))
          (bytevector-length (string->utf8 text 0 count))
          end)))
  (custom-output-port #t write-bytes seek close))

;; The generator gives strings or bytevectors, and anything else at the end.
(define (generated textual? generate)
  (let ((pending (bytevector)) (used 0))
    (define (read! bytes start end)
      (cond ((not pending) 0)
            ((< used (bytevector-length pending))
             (let ((count (min end (- (bytevector-length pending) used))))
               (bytevector-copy! bytes 0 pending used (+ used count))
               (set! used (+ used count))
               count))
            (else
             (let ((next (generate)))
               (set! pending (if (string? next) (string->utf8 next) (and (bytevector? next) next)))
               (set! used 0)
               (read! bytes start end)))))
    (custom-input-port textual? read! #f #f)))

(define (make-generated-input-port generate) (generated #t generate))
(define (make-generated-binary-input-port generate) (generated #f generate))
(define (make-null-input-port) (open-input-string ""))
(define (make-null-output-port) (make-broadcast-port))

(define (make-broadcast-port . ports)
  (make-custom-output-port (lambda (text start end) (for-each (lambda (port) (write-string text port)) ports) end)))

(define (make-filtered-output-port filter port)
  (make-custom-output-port (lambda (text start end) (write-string (filter text) port) end)))

(define (make-filtered-input-port filter port)
  (make-generated-input-port
   (lambda ()
     (let ((text (read-text port)))
       (and (string? text) (filter text))))))

(define (make-concatenated-port . ports)
  (make-generated-input-port
   (lambda ()
     (and (pair? ports)
          (let ((text (read-text (car ports))))
            (cond ((string? text) text)
                  (else (set! ports (cdr ports))
                        "")))))))

;;; UTF-8

(define (continuation-byte? bytes offset) (<= #x80 (bytevector-u8-ref bytes offset) #xBF))

(define* (utf8-next bytes offset (end (bytevector-length bytes)))
  (and (< offset end)
       (do ((next (+ offset 1) (+ next 1)))
           ((or (= next end) (not (continuation-byte? bytes next))) next))))

(define* (utf8-prev bytes offset (start 0))
  (let loop ((previous (- offset 1)))
    (and (>= previous start) (if (continuation-byte? bytes previous) (loop (- previous 1)) previous))))

(define (utf8-ref bytes offset) (string-ref (utf8->string bytes offset (utf8-next bytes offset)) 0))

;; No string shares the storage of another.
(define (string-offset text) 0)

(define (string-count-chars char text . range) (apply string-count text char range))
