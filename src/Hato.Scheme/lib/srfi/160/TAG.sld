;; Stands for twelve libraries: each has a tag such as s16 in the place of every at sign.
(define-library (srfi 160 @)
  (import (scheme base) (scheme write) (only (srfi 1) filter partition remove) (srfi 128) (srfi 133)
          (only (srfi 158) gmap make-range-generator) (hato internal optionals) (hato internal packed))
  (export
   make-@vector @vector @vector? @vector-length @vector-ref @vector-set! @vector->list list->@vector @? @vector=
   @vector-unfold @vector-unfold-right @vector-copy @vector-reverse-copy @vector-append @vector-concatenate
   @vector-append-subvectors @vector-empty? @vector-take @vector-take-right @vector-drop @vector-drop-right
   @vector-segment @vector-fold @vector-fold-right @vector-map @vector-map! @vector-for-each @vector-count
   @vector-cumulate @vector-take-while @vector-take-while-right @vector-drop-while @vector-drop-while-right
   @vector-index @vector-index-right @vector-skip @vector-skip-right @vector-any @vector-every @vector-partition
   @vector-filter @vector-remove @vector-swap! @vector-fill! @vector-reverse! @vector-copy! @vector-reverse-copy!
   @vector-unfold! @vector-unfold-right! reverse-@vector->list reverse-list->@vector @vector->vector vector->@vector
   make-@vector-generator write-@vector @vector-comparator)
  (include "@.scm"))
