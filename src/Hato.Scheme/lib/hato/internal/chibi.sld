;; What (chibi) has beyond R7RS.
(define-library (hato internal chibi)
  (import (hato internal core) (hato internal transformers) (hato internal exceptions) (only (scheme base) guard)
          (hato internal conditions) (only (srfi 1) any every find find-tail) (only (srfi 13) string-concatenate)
          (only (hato internal packed) numeric-kind pack-uvector) (except (chibi string) string-map string-for-each))
  (export
   er-macro-transformer sc-macro-transformer rsc-macro-transformer make-syntactic-closure close-syntax identifier?
   identifier=? identifier->symbol strip-syntactic-closures syntax-quote any every find find-tail
   (rename guard protect) call-with-output-string call-with-input-string string-concatenate
   (rename flush-output-port flush-output) make-exception (rename error-object? exception?) exception-kind
   (rename error-object-message exception-message) (rename error-object-irritants exception-irritants) print-exception
   list->uvector string-cursor? string-cursor-start string-cursor-end string-cursor-ref string-cursor-next
   string-cursor-prev string-cursor<? string-cursor<=? string-cursor>? string-cursor>=? string-cursor=?
   substring-cursor string-cursor->index string-index->cursor)
  (begin
    (define (print-exception condition . port)
      (write-string (string-append "ERROR: " (describe-condition condition) "\n")
                    (if (null? port) (current-error-port) (car port))))

    ;; A kind is its tag, or chibi's number for that.
    (define (list->uvector kind numbers)
      (let ((tags '#(#f #f s8 u8 s16 u16 s32 u32 s64 u64 f32 f64 c64 c128)))
        (pack-uvector (numeric-kind (if (symbol? kind) kind (vector-ref tags kind))) numbers)))))
