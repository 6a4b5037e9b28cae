(define-library (hato config)
  (import (scheme base) (scheme file) (scheme write) (only (hato internal mail) open-db db-ref db-file?)
          (hato internal mail config) (hato internal mail support))
  (export conf-load conf-load-in-path conf-load-cascaded conf? conf-extend
          conf-get conf-get-list conf-get-alist conf-multi conf-verify conf-load-table)
  (include "config.scm"))
