(define-library (srfi 166)
  (import (srfi 166 base) (srfi 166 color) (srfi 166 columnar) (srfi 166 pretty) (srfi 166 unicode))
  (export
   show displayed written written-simply escaped maybe-escaped numeric numeric/fitted nl fl space-to tab-to nothing
   each each-in-list joined joined/prefix joined/suffix joined/last joined/dot joined/range padded padded/right
   padded/both trimmed trimmed/right trimmed/both trimmed/lazy fitted fitted/right fitted/both forked call-with-output
   written-shared numeric/comma numeric/si fn with with! make-state-variable output-default port row col width output
   writer string-width substring/width substring/preserve pad-char ellipsis radix precision decimal-sep decimal-align
   sign-rule comma-rule comma-sep word-separator? ambiguous-is-wide? pretty-environment pretty pretty-shared
   pretty-simply pretty-with-color columnar tabular wrapped wrapped/list wrapped/char justified from-file line-numbers
   as-black as-red as-green as-yellow as-blue as-magenta as-cyan as-white as-bold as-underline as-italic on-black
   on-red on-green on-yellow on-blue on-magenta on-cyan on-white as-color as-true-color on-color on-true-color
   terminal-aware string-terminal-width string-terminal-width/wide substring-terminal-width
   substring-terminal-width/wide substring-terminal-preserve upcased downcased))
