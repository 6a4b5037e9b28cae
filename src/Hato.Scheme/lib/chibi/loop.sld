(define-library (chibi loop)
  (import (scheme base) (scheme file) (only (srfi 1) any append-reverse every)
          (only (hato internal core) er-macro-transformer)
          (only (hato internal transformers) identifier?))
  (export
   loop for in-list in-lists in-port in-file in-string in-string-reverse in-vector in-vector-reverse in-bytevector
   in-bytevector-reverse in-substrings up-from down-from listing listing-reverse appending appending-reverse summing
   multiplying)
  (include "loop.scm"))
