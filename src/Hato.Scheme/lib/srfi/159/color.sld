(define-library (srfi 159 color)
  (import (srfi 166 color))
  (export as-black as-red as-green as-yellow as-blue as-magenta as-cyan as-white as-bold as-underline))
