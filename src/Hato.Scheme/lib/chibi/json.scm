;;; JSON (RFC 8259). An object is an alist with symbols for keys, an array is a vector, and null is the symbol.

(define short-escapes
  '((#\" . #\") (#\\ . #\\) (#\b . #\backspace) (#\f . #\xC) (#\n . #\newline) (#\r . #\return) (#\t . #\tab)))

;;; Reading

(define (unexpected wanted found)
  (error (string-append "JSON: expected " wanted (if (eof-object? found) ", but the text ends" ", got")) found))

(define (peek-token port)
  (let ((char (peek-char port)))
    (cond ((memv char '(#\space #\tab #\newline #\return #\xFEFF)) (read-char port) (peek-token port))
          (else char))))

(define (skip? char port) (and (eqv? (peek-token port) char) (read-char port)))
(define (expect char port) (or (skip? char port) (unexpected (string char) (peek-token port))))

(define (read-while accept? port)
  (let loop ((chars '()))
    (let ((char (peek-char port)))
      (if (and (char? char) (accept? char)) (loop (cons (read-char port) chars)) (list->string (reverse chars))))))

(define (read-items read-item close port)
  (if (skip? close port)
      '()
      (let loop ((items (list (read-item port))))
        (cond ((skip? #\, port) (loop (cons (read-item port) items)))
              (else (expect close port)
                    (reverse items))))))

(define (read-member port)
  (expect #\" port)
  (let ((key (string->symbol (read-text port))))
    (expect #\: port)
    (cons key (read-value port))))

(define (read-unit port)
  (let ((digits (read-string 4 port)))
    (or (and (string? digits)
             (= (string-length digits) 4)
             (every (lambda (char) (string->number (string char) 16)) (string->list digits))
             (string->number digits 16))
        (unexpected "four hexadecimal digits" digits))))

(define (read-code-point port)
  (let ((unit (read-unit port)))
    (cond ((not (<= #xD800 unit #xDFFF)) unit)
          ((and (< unit #xDC00) (equal? (read-string 2 port) "\\u"))
           (let ((low (read-unit port)))
             (unless (<= #xDC00 low #xDFFF)
               (unexpected "the second half of a surrogate pair" low))
             (+ #x10000 (* (- unit #xD800) #x400) (- low #xDC00))))
          (else (unexpected "a whole surrogate pair" unit)))))

(define (read-escape port)
  (let ((char (read-char port)))
    (cond ((assv char short-escapes) => cdr)
          ((eqv? char #\/) char)
          ((eqv? char #\u) (integer->char (read-code-point port)))
          (else (unexpected "an escape" char)))))

(define (read-text port)
  (let loop ((chars '()))
    (let ((char (read-char port)))
      (cond ((eof-object? char) (unexpected "\"" char))
            ((char=? char #\") (list->string (reverse chars)))
            ((char=? char #\\) (loop (cons (read-escape port) chars)))
            (else (loop (cons char chars)))))))

(define (digit? char) (char<=? #\0 char #\9))

(define (read-number port)
  (let ((text (read-while (lambda (char) (or (digit? char) (memv char '(#\- #\+ #\. #\e #\E)))) port)))
    (or (and (digit? (string-ref text (- (string-length text) 1))) (string->number text))
        (unexpected "a number" text))))

(define (read-value port)
  (let ((char (peek-token port)))
    (cond ((skip? #\{ port) (read-items read-member #\} port))
          ((skip? #\[ port) (list->vector (read-items read-value #\] port)))
          ((skip? #\" port) (read-text port))
          ((and (char? char) (or (digit? char) (char=? char #\-))) (read-number port))
          (else
           (let* ((word (read-while char-alphabetic? port))
                  (known (assoc word '(("true" . #t) ("false" . #f) ("null" . null)))))
             (if known (cdr known) (unexpected "a value" (if (string=? word "") char word))))))))

(define* (json-read (port (current-input-port)))
  (if (eof-object? (peek-token port)) (eof-object) (read-value port)))

(define (string->json text)
  (let* ((port (open-input-string text))
         (value (read-value port)))
    (if (eof-object? (peek-token port)) value (unexpected "nothing more" (peek-token port)))))

;; A specification is a predicate, a vector of the elements' specification, a record type, or a list of a record
;; type and (key . specification) pairs. There a symbol names the field for that key, and the specification may stand in
;; a list of its own.
(define (converted value specification)
  (cond ((procedure? specification)
         (if (specification value) value (error "JSON: this does not fit the specification:" value)))
        ((vector? specification)
         (vector-map (lambda (item) (converted item (vector-ref specification 0))) (converted value vector?)))
        ((pair? specification)
         (let* ((type (car specification))
                (record (make-instance type)))
           (for-each (lambda (member)
                       (let* ((entry (assq (car member) (cdr specification)))
                              (inner (and entry (unwrapped (cdr entry)))))
                         (cond ((symbol? inner) (field-set! type record inner (cdr member)))
                               ((memq (car member) (field-names type))
                                (field-set! type record (car member)
                                            (if inner (converted (cdr member) inner) (cdr member)))))))
                     (converted value list?))
           record))
        (else (converted value (list specification)))))

(define (unwrapped specification)
  (if (and (pair? specification) (null? (cdr specification))) (car specification) specification))

(define (make-json-reader specification)
  (lambda port
    (let ((value (apply json-read port)))
      (if (eof-object? value) value (converted value specification)))))

;;; Writing

(define (write-text text port)
  (write-char #\" port)
  (string-for-each
   (lambda (char)
     (cond ((not (or (char<? char #\space) (memv char '(#\" #\\)))) (write-char char port))
           ((member char short-escapes (lambda (char escape) (eqv? char (cdr escape))))
            => (lambda (escapes) (write-string (string #\\ (caar escapes)) port)))
           (else (write-string "\\u" port)
                 (write-string (number->string (+ #x10000 (char->integer char)) 16) port 1))))
   text)
  (write-char #\" port))

(define (write-items open write-item items close port)
  (write-char open port)
  (do ((rest items (cdr rest))) ((null? rest))
    (unless (eq? rest items)
      (write-char #\, port))
    (write-item (car rest) port))
  (write-char close port))

(define (write-member member port)
  (unless (and (pair? member) (or (symbol? (car member)) (string? (car member))))
    (error "JSON: expected a pair of a symbol and a value, got" member))
  (write-text (if (symbol? (car member)) (symbol->string (car member)) (car member)) port)
  (write-char #\: port)
  (json-write (cdr member) port))

(define* (json-write value (port (current-output-port)))
  (cond ((string? value) (write-text value port))
        ((boolean? value) (write-string (if value "true" "false") port))
        ((eq? value 'null) (write-string "null" port))
        ((exact-integer? value) (write-string (number->string value) port))
        ((and (real? value) (finite? (inexact value))) (write-string (number->string (inexact value)) port))
        ((vector? value) (write-items #\[ json-write (vector->list value) #\] port))
        ((list? value) (write-items #\{ write-member value #\} port))
        (else (error "JSON cannot hold" value))))

(define (json->string value)
  (let ((port (open-output-string)))
    (json-write value port)
    (get-output-string port)))
