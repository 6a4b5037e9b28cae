;; Paths as text. Nothing here looks at a file.
(define-library (chibi pathname)
  (import (scheme base) (only (srfi 1) fold)
          (only (srfi 13) string-index-right string-join string-null? string-prefix? string-suffix? string-trim
                string-trim-right)
          (only (srfi 130) string-split))
  (export
   path-strip-directory path-directory path-extension path-strip-extension path-replace-extension path-absolute?
   path-relative? path-strip-leading-parents path-relative-to path-resolve path-normalize make-path)
  (include "pathname.scm"))
