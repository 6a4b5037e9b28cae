(define-library (hato lru-cache)
  (import (scheme base) (srfi 69)
          (hato internal mail keywords) (hato internal mail support))
  (export make-lru-cache lru-cache? lru-ref lru-ref! lru-set!
          size-limit: compute-size: equal-pred: hash-func: init-size:)
  (include "lru-cache.scm"))
