(define-library (srfi 159)
  (import (srfi 159 base) (srfi 159 color) (srfi 159 columnar) (srfi 159 unicode))
  (export
   show displayed written written-simply escaped maybe-escaped numeric numeric/fitted nl fl space-to tab-to nothing
   each each-in-list joined joined/prefix joined/suffix joined/last joined/dot joined/range padded padded/right
   padded/both trimmed trimmed/right trimmed/both trimmed/lazy fitted fitted/right fitted/both forked call-with-output
   pretty pretty-simply numeric/comma numeric/si fn with with! columnar tabular wrapped wrapped/list wrapped/char
   justified from-file line-numbers as-black as-red as-green as-yellow as-blue as-magenta as-cyan as-white as-bold
   as-underline as-unicode unicode-terminal-width upcased downcased))
