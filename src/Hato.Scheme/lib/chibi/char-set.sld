(define-library (chibi char-set)
  (import (scheme base) (srfi 14))
  (export
   char-set? char-set-contains? char-set ucs-range->char-set char-set-copy char-set-size char-set-fold
   char-set-for-each list->char-set char-set->list string->char-set char-set->string char-set-adjoin char-set-adjoin!
   char-set-union char-set-union! char-set-intersection char-set-intersection! char-set-difference
   char-set-difference! char-set-complement char-set-empty? (rename char-set-copy immutable-char-set) char-set:empty
   char-set:ascii char-set:full)
  (begin
    (define (char-set-empty? set) (not (char-set-cursor set)))))
