;; A cursor is an index, since indexing takes constant time.
(define-library (srfi 130)
  (import (scheme base) (hato internal optionals) (hato internal string-search)
          (rename (except (srfi 13) string-map string-for-each)
                  (string-index index) (string-index-right index-right)
                  (string-skip skip) (string-skip-right skip-right)))
  (export
   string-cursor? string-cursor-start string-cursor-end string-cursor-next string-cursor-prev string-cursor-forward
   string-cursor-back (rename = string-cursor=?) (rename < string-cursor<?) (rename > string-cursor>?)
   (rename <= string-cursor<=?) (rename >= string-cursor>=?) string-cursor-diff string-cursor->index
   (rename string-cursor->index string-index->cursor)
   string-null? string-every string-any string-tabulate string-unfold string-unfold-right
   (rename string->list string->list/cursors) (rename string->vector string->vector/cursors) reverse-list->string
   string-join (rename string-ref string-ref/cursor) (rename substring substring/cursors)
   (rename string-copy string-copy/cursors) string-take string-take-right string-drop string-drop-right
   string-pad string-pad-right string-trim string-trim-right string-trim-both
   string-prefix-length string-suffix-length string-prefix? string-suffix?
   string-index string-index-right string-skip string-skip-right string-contains string-contains-right
   string-reverse string-concatenate string-concatenate-reverse string-fold string-fold-right
   (rename string-for-each-index string-for-each-cursor) (rename xsubstring string-replicate) string-count
   string-replace string-split string-filter (rename string-delete string-remove))
  (begin
    (define (string-cursor? object) (exact-integer? object))
    (define (string-cursor-start text) 0)
    (define (string-cursor-end text) (string-length text))
    (define (string-cursor-diff text start end) (- end start))

    ;; Walking backwards ends one before the start.
    (define (string-cursor->index text cursor)
      (if (<= -1 cursor (string-length text)) cursor (error "this cursor is outside the string:" cursor text)))

    ;; A cursor may pass either end, to be compared.
    (define (string-cursor-forward text cursor count) (+ cursor count))
    (define (string-cursor-back text cursor count) (- cursor count))
    (define (string-cursor-next text cursor) (string-cursor-forward text cursor 1))
    (define (string-cursor-prev text cursor) (string-cursor-back text cursor 1))

    (define/range (string-index text accept?) (start end (string-length text))
      (or (index text accept? start end) end))

    (define/range (string-skip text accept?) (start end (string-length text))
      (or (skip text accept? start end) end))

    (define/range (string-index-right text accept?) (start end (string-length text))
      (+ 1 (or (index-right text accept? start end) (- start 1))))

    (define/range (string-skip-right text accept?) (start end (string-length text))
      (+ 1 (or (skip-right text accept? start end) (- start 1))))

    (define* (string-contains-right text pattern
                                    (start 0) (end (string-length text)) (from 0) (to (string-length pattern)))
      (search-backward text (substring pattern from to) start end))

    (define/range (string-split text delimiter (grammar 'infix) (limit #f)) (start end (string-length text))
      (define (next-break from)
        (if (string-null? delimiter)
            (and (< (+ from 1) end) (+ from 1))
            (search-forward text delimiter from end)))
      (define (fields-from from count fields)
        (let ((break (and (not (eqv? count limit)) (next-break from))))
          (cond (break (fields-from (+ break (string-length delimiter))
                                    (+ count 1)
                                    (cons (substring text from break) fields)))
                ((and (eq? grammar 'suffix) (= from end)) (reverse fields))
                (else (reverse (cons (substring text from end) fields))))))
      (cond ((not (memq grammar '(infix strict-infix prefix suffix)))
             (error "string-split: expected infix, strict-infix, prefix or suffix, got" grammar))
            ((= start end)
             (if (eq? grammar 'strict-infix) (error "string-split: strict-infix cannot split an empty string") '()))
            (else
             (let ((fields (fields-from start 0 '())))
               (if (and (eq? grammar 'prefix) (string-null? (car fields))) (cdr fields) fields)))))))
