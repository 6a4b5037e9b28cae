(define-library (srfi 159 columnar)
  (import (srfi 166 columnar))
  (export columnar tabular wrapped wrapped/list wrapped/char justified from-file line-numbers))
