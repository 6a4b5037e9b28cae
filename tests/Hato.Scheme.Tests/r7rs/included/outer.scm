(define from-outer 'outer)
(include "inner.scm")
