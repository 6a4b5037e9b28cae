(define-library (hato db)
  (import (hato internal mail))
  (export open-db close-db db-ref db-set! db-delete! db? db-file?))
