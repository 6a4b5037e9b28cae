(define-syntax endianness
  (syntax-rules ()
    ((_ name) (case 'name ((big little) 'name) (else (error "endianness: expected big or little, got" 'name))))))

(define (as-byte fill) (if (and (exact-integer? fill) (<= -128 fill -1)) (+ fill 256) fill))

(define* (make-bytevector length (fill 0)) (r7rs-make-bytevector length (as-byte fill)))
(define (bytevector=? a b) (and (= (bytevector-length a) (bytevector-length b)) (equal? a b)))
(define (bytevector-fill! bytes fill) (r7rs-bytevector-copy! bytes 0 (make-bytevector (bytevector-length bytes) fill)))

(define (bytevector-copy! source start target at count) (r7rs-bytevector-copy! target at source start (+ start count)))

;;; Integers of any size

(define (bytevector-uint-ref bytes at order size) (integer-field-ref #f bytes at order size))
(define (bytevector-sint-ref bytes at order size) (integer-field-ref #t bytes at order size))
(define (bytevector-uint-set! bytes at integer order size) (integer-field-set! #f bytes at integer order size))
(define (bytevector-sint-set! bytes at integer order size) (integer-field-set! #t bytes at integer order size))
(define (bytevector-s8-ref bytes at) (bytevector-sint-ref bytes at 'big 1))
(define (bytevector-s8-set! bytes at integer) (bytevector-sint-set! bytes at integer 'big 1))

(define (unpacked signed? bytes order size)
  (unless (= 0 (remainder (bytevector-length bytes) size))
    (error "the length of the bytevector is not a multiple of" size))
  (list-tabulate (quotient (bytevector-length bytes) size)
                 (lambda (index) (integer-field-ref signed? bytes (* index size) order size))))

(define (packed signed? integers order size)
  (do ((bytes (make-bytevector (* size (length integers)))) (rest integers (cdr rest)) (at 0 (+ at size)))
      ((null? rest) bytes)
    (integer-field-set! signed? bytes at (car rest) order size)))

(define (bytevector->uint-list bytes order size) (unpacked #f bytes order size))
(define (bytevector->sint-list bytes order size) (unpacked #t bytes order size))
(define (uint-list->bytevector integers order size) (packed #f integers order size))
(define (sint-list->bytevector integers order size) (packed #t integers order size))
(define (bytevector->u8-list bytes) (unpacked #f bytes 'big 1))
(define (u8-list->bytevector integers) (apply bytevector integers))

;;; Numbers of fixed sizes

(define (reader tag)
  (let ((kind (numeric-kind tag)))
    (lambda (bytes at order) (packed-ref kind bytes at order))))

(define (writer tag)
  (let ((kind (numeric-kind tag)))
    (lambda (bytes at number order) (packed-set! kind bytes at number order))))

(define native (native-endianness))

(define bytevector-u16-ref (reader 'u16))
(define bytevector-u16-set! (writer 'u16))
(define (bytevector-u16-native-ref bytes at) (bytevector-u16-ref bytes at native))
(define (bytevector-u16-native-set! bytes at number) (bytevector-u16-set! bytes at number native))

(define bytevector-s16-ref (reader 's16))
(define bytevector-s16-set! (writer 's16))
(define (bytevector-s16-native-ref bytes at) (bytevector-s16-ref bytes at native))
(define (bytevector-s16-native-set! bytes at number) (bytevector-s16-set! bytes at number native))

(define bytevector-u32-ref (reader 'u32))
(define bytevector-u32-set! (writer 'u32))
(define (bytevector-u32-native-ref bytes at) (bytevector-u32-ref bytes at native))
(define (bytevector-u32-native-set! bytes at number) (bytevector-u32-set! bytes at number native))

(define bytevector-s32-ref (reader 's32))
(define bytevector-s32-set! (writer 's32))
(define (bytevector-s32-native-ref bytes at) (bytevector-s32-ref bytes at native))
(define (bytevector-s32-native-set! bytes at number) (bytevector-s32-set! bytes at number native))

(define bytevector-u64-ref (reader 'u64))
(define bytevector-u64-set! (writer 'u64))
(define (bytevector-u64-native-ref bytes at) (bytevector-u64-ref bytes at native))
(define (bytevector-u64-native-set! bytes at number) (bytevector-u64-set! bytes at number native))

(define bytevector-s64-ref (reader 's64))
(define bytevector-s64-set! (writer 's64))
(define (bytevector-s64-native-ref bytes at) (bytevector-s64-ref bytes at native))
(define (bytevector-s64-native-set! bytes at number) (bytevector-s64-set! bytes at number native))

(define bytevector-ieee-single-ref (reader 'f32))
(define bytevector-ieee-single-set! (writer 'f32))
(define (bytevector-ieee-single-native-ref bytes at) (bytevector-ieee-single-ref bytes at native))
(define (bytevector-ieee-single-native-set! bytes at number) (bytevector-ieee-single-set! bytes at number native))

(define bytevector-ieee-double-ref (reader 'f64))
(define bytevector-ieee-double-set! (writer 'f64))
(define (bytevector-ieee-double-native-ref bytes at) (bytevector-ieee-double-ref bytes at native))
(define (bytevector-ieee-double-native-set! bytes at number) (bytevector-ieee-double-set! bytes at number native))

;;; Text

(define (utf16-units char)
  (let ((above (- (char->integer char) #x10000)))
    (if (< above 0)
        (list (char->integer char))
        (list (+ #xD800 (quotient above #x400)) (+ #xDC00 (remainder above #x400))))))

(define* (string->utf16 text (order 'big)) (packed #f (append-map utf16-units (string->list text)) order 2))
(define* (string->utf32 text (order 'big)) (packed #f (map char->integer (string->list text)) order 4))

;; A byte-order mark decides, unless the order is mandatory. What is not a character becomes U+FFFD.
(define (decoded bytes size order mandatory?)
  (define (marked? order)
    (and (not mandatory?) (>= (bytevector-length bytes) size) (= #xFEFF (bytevector-uint-ref bytes 0 order size))))
  (let* ((mark (cond ((marked? 'big) 'big) ((marked? 'little) 'little) (else #f)))
         (spare (remainder (bytevector-length bytes) size))
         (whole (bytevector-copy bytes (if mark size 0) (- (bytevector-length bytes) spare))))
    (let loop ((units (unpacked #f whole (or mark order) size)) (chars '()))
      (cond ((null? units) (list->string (reverse (if (= spare 0) chars (cons #\xFFFD chars)))))
            ((and (= size 2) (<= #xD800 (car units) #xDBFF) (pair? (cdr units)) (<= #xDC00 (cadr units) #xDFFF))
             (loop (cddr units)
                   (cons (integer->char (+ #x10000 (* #x400 (- (car units) #xD800)) (- (cadr units) #xDC00))) chars)))
            ((or (<= #xD800 (car units) #xDFFF) (> (car units) #x10FFFF)) (loop (cdr units) (cons #\xFFFD chars)))
            (else (loop (cdr units) (cons (integer->char (car units)) chars)))))))

(define* (utf16->string bytes order (mandatory? #f)) (decoded bytes 2 order mandatory?))
(define* (utf32->string bytes order (mandatory? #f)) (decoded bytes 4 order mandatory?))
