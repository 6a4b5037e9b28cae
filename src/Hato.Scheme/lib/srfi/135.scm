;;; SRFI 135: immutable texts. Each holds a string that nothing else can reach.

(define-record-type <text> (holding string) text?
  (string string-of))

(make-transparent! <text>)

(define (textual? object) (or (text? object) (string? object)))
(define (plain object) (if (text? object) (string-of object) object))
(define (text-length text) (string-length (string-of text)))
(define (text-ref text index) (string-ref (string-of text) index))

;; A procedure on strings as one on anything textual. The second makes a text of its result, which must be fresh.
(define (looking procedure) (lambda arguments (apply procedure (map plain arguments))))
(define (making procedure) (lambda arguments (holding (apply procedure (map plain arguments)))))

(define textual-null? (looking string-null?))
(define textual-every (looking string-every))
(define textual-any (looking string-any))
(define textual-length (looking string-length))
(define textual-ref (looking string-ref))
(define textual-prefix-length (looking string-prefix-length))
(define textual-suffix-length (looking string-suffix-length))
(define textual-prefix? (looking string-prefix?))
(define textual-suffix? (looking string-suffix?))
(define textual-index (looking string-index))
(define textual-index-right (looking string-index-right))
(define textual-skip (looking string-skip))
(define textual-skip-right (looking string-skip-right))
(define textual-contains (looking string-contains))
(define textual-count (looking string-count))
(define textual-contains-right (looking string-contains-right))
(define textual=? (looking string=?))
(define textual<? (looking string<?))
(define textual>? (looking string>?))
(define textual<=? (looking string<=?))
(define textual>=? (looking string>=?))
(define textual-ci=? (looking string-ci=?))
(define textual-ci<? (looking string-ci<?))
(define textual-ci>? (looking string-ci>?))
(define textual-ci<=? (looking string-ci<=?))
(define textual-ci>=? (looking string-ci>=?))

(define textual-copy (making string-copy))
(define textual-take (making string-take))
(define textual-take-right (making string-take-right))
(define textual-drop (making string-drop))
(define textual-drop-right (making string-drop-right))
(define textual-pad (making string-pad))
(define textual-pad-right (making string-pad-right))
(define textual-trim (making string-trim))
(define textual-trim-right (making string-trim-right))
(define textual-trim-both (making string-trim-both))
(define textual-replace (making string-replace))
(define textual-titlecase (making string-titlecase))
(define textual-append (making string-append))
(define textual-reverse (making string-reverse))
(define textual-filter (making string-filter))
(define textual-remove (making string-delete))
(define textual-replicate (making xsubstring))
(define textual-upcase (making string-upcase))
(define textual-downcase (making string-downcase))
(define textual-foldcase (making string-foldcase))

;;; Making and converting

(define (piece object) (if (char? object) (string object) (plain object)))
(define (from-pieces pieces) (holding (apply string-append (map piece pieces))))

(define make-text (making make-string))
(define text (making string))
(define vector->text (making vector->string))
(define utf8->text (making utf8->string))
(define reverse-list->text (making reverse-list->string))
(define textual->string (looking string-copy))
(define textual->vector (looking string->vector))
(define textual->list (looking string->list))
(define textual->utf8 (looking string->utf8))

(define (list->text chars . range) (apply vector->text (list->vector chars) range))
(define (textual->text object) (if (text? object) object (textual-copy object)))
(define (subtextual object start end) ((if (text? object) textual-copy substring) object start end))

(define (encoded order object range) (string->utf16 (apply textual->string object range) order))
(define (textual->utf16be object . range) (encoded 'big object range))
(define (textual->utf16le object . range) (encoded 'little object range))

(define (textual->utf16 object . range)
  (encoded (native-endianness) (string-append "\xFEFF;" (apply textual->string object range)) '()))

(define (decoded order mandatory? bytes range)
  (holding (utf16->string (apply bytevector-copy bytes range) order mandatory?)))

(define (utf16be->text bytes . range) (decoded 'big #t bytes range))
(define (utf16le->text bytes . range) (decoded 'little #t bytes range))
(define (utf16->text bytes . range) (decoded (native-endianness) #f bytes range))

(define (text-tabulate make count)
  (check-index 'text-tabulate count)
  (do ((index 0 (+ index 1)) (pieces '() (cons (make index) pieces)))
      ((= index count) (from-pieces (reverse pieces)))))

(define* (text-unfold stop? make next seed (base "") (make-final (lambda (seed) "")))
  (let loop ((seed seed) (pieces (list base)))
    (if (stop? seed)
        (from-pieces (reverse (cons (make-final seed) pieces)))
        (let ((made (make seed)))
          (loop (next seed) (cons made pieces))))))

(define* (text-unfold-right stop? make next seed (base "") (make-final (lambda (seed) "")))
  (let loop ((seed seed) (pieces (list base)))
    (if (stop? seed)
        (from-pieces (cons (make-final seed) pieces))
        (let ((made (string-reverse (piece (make seed)))))
          (loop (next seed) (cons made pieces))))))

;;; Joining, folding and splitting

(define (textual-concatenate all) (apply textual-append all))
(define (textual-join all . more) (holding (string-copy (apply string-join (map plain all) (map plain more)))))

(define* (textual-concatenate-reverse all (final "") (end (textual-length final)))
  (textual-concatenate (reverse (cons (textual-take final end) all))))

(define (textual-fold combine seed object . range) (apply string-fold combine seed (plain object) range))
(define (textual-fold-right combine seed object . range) (apply string-fold-right combine seed (plain object) range))
(define (textual-map procedure . all) (from-pieces (apply map procedure (map textual->list all))))
(define (textual-for-each procedure . all) (apply string-for-each procedure (map plain all)))
(define (textual-for-each-index procedure object . range) (apply string-for-each-index procedure (plain object) range))

(define/range (textual-map-index procedure object) (start end (textual-length object))
  (text-tabulate (lambda (index) (procedure (+ start index))) (- end start)))

(define (textual-split . arguments) (map holding (apply string-split (map plain arguments))))
