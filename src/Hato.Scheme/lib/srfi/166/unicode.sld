(define-library (srfi 166 unicode)
  (import (scheme base) (scheme char) (only (srfi 1) filter fold) (only (srfi 13) string-concatenate string-index)
          (hato internal optionals) (hato internal show) (hato internal terminal))
  (export
   terminal-aware string-terminal-width string-terminal-width/wide substring-terminal-width
   substring-terminal-width/wide substring-terminal-preserve upcased downcased)
  (include "unicode.scm"))
