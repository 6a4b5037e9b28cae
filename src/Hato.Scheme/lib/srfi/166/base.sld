(define-library (srfi 166 base)
  (import (scheme base) (only (srfi 13) string-any) (hato internal optionals) (hato internal show)
          (hato internal show-data))
  (export
   show displayed written written-simply escaped maybe-escaped numeric numeric/fitted nl fl space-to tab-to nothing
   each each-in-list joined joined/prefix joined/suffix joined/last joined/dot joined/range padded padded/right
   padded/both trimmed trimmed/right trimmed/both trimmed/lazy fitted fitted/right fitted/both forked call-with-output
   written-shared numeric/comma numeric/si fn with with! make-state-variable output-default port row col width output
   writer string-width substring/width substring/preserve pad-char ellipsis radix precision decimal-sep decimal-align
   sign-rule comma-rule comma-sep word-separator? ambiguous-is-wide? pretty-environment)
  (include "base.scm"))
