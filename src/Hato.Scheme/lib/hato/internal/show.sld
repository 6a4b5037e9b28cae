;; The state of SRFI 166's formatters, and how they are run.
(define-library (hato internal show)
  (import (scheme base) (scheme char) (only (srfi 1) alist-copy) (hato internal optionals))
  (export
   show-with displayed each each-in-list nothing forked call-with-output fn with with! make-state-variable
   output-default
   formatter state-ref state-set! copy-state run emit captured track! width-of padding binding assigning
   variable-named port row col width output writer string-width substring/width substring/preserve pad-char ellipsis
   radix precision decimal-sep decimal-align sign-rule comma-rule comma-sep word-separator? ambiguous-is-wide?
   pretty-environment)
  (include "show.scm"))
