(define-library (srfi 127)
  (import (scheme base) (only (srfi 1) any) (srfi 158) (hato internal optionals))
  (export
   generator->lseq lseq? lseq=? (rename car lseq-car) (rename car lseq-first) lseq-cdr (rename lseq-cdr lseq-rest)
   lseq-ref lseq-take lseq-drop lseq-realize lseq->generator lseq-length lseq-append lseq-zip lseq-map lseq-for-each
   lseq-filter lseq-remove lseq-find lseq-find-tail lseq-take-while lseq-drop-while lseq-any lseq-every lseq-index
   lseq-member lseq-memq lseq-memv)
  (include "127.scm"))
