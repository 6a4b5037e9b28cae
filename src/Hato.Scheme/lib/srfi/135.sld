(define-library (srfi 135)
  (import (scheme base) (scheme char) (except (srfi 13) string-upcase string-downcase string-map string-for-each)
          (only (srfi 130) string-contains-right string-split)
          (only (scheme bytevector) native-endianness string->utf16 utf16->string) (hato internal optionals)
          (only (hato internal records) make-transparent!))
  (export
   text? textual? make-text text text-tabulate text-unfold text-unfold-right textual->text textual->string
   textual->vector textual->list (rename textual-copy string->text) vector->text list->text reverse-list->text
   textual->utf8 textual->utf16be textual->utf16le textual->utf16 utf8->text utf16be->text utf16le->text utf16->text
   text-length text-ref (rename textual-copy subtext) subtextual textual-null? textual-every textual-any
   textual-length textual-ref textual-prefix-length textual-suffix-length textual-prefix? textual-suffix?
   textual-index textual-index-right textual-skip textual-skip-right textual-contains textual-count
   textual-contains-right textual-copy textual-take textual-take-right textual-drop textual-drop-right textual-pad
   textual-pad-right textual-trim textual-trim-right textual-trim-both textual-replace textual-titlecase
   textual-append textual-reverse textual-filter textual-remove textual-replicate textual-upcase textual-downcase
   textual-foldcase textual-concatenate textual-concatenate-reverse textual-join textual-fold textual-fold-right
   textual-map textual-for-each textual-map-index textual-for-each-index textual-split textual=? textual<? textual>?
   textual<=? textual>=? textual-ci=? textual-ci<? textual-ci>? textual-ci<=? textual-ci>=?)
  (include "135.scm"))
