(define-library (chibi test)
  (import (scheme base) (scheme complex) (scheme process-context) (scheme time) (scheme write)
          (only (srfi 1) alist-delete any every) (only (hato internal core) identifier-syntax make-setting)
          (hato internal conditions) (hato internal optionals))
  (export
   test test-equal test-error test-assert test-not test-values test-group test-begin test-end test-exit test-run
   test-skip test-syntax-error test-propagate-info test-equal? test-get-name! test-failure-count
   test-group-name test-group-ref test-group-set! test-group-inc! test-group-push!
   current-test-group current-test-value-formatter current-test-verbosity current-test-applier current-test-skipper
   current-test-reporter current-test-group-reporter current-test-epsilon current-test-comparator current-test-filters
   current-test-removers current-test-group-filters current-test-group-removers current-column-width
   current-group-indent)
  (include "test.scm"))
