;; SRFI 101, under names that leave the ordinary lists alone.
(define-library (scheme rlist)
  (import (scheme base) (only (srfi 1) fold fold-right) (hato internal optionals)
          (only (hato internal records) make-transparent!))
  (export
   rpair? rcons rcar rcdr rcaar rcadr rcdar rcddr rcaaar rcaadr rcadar rcaddr rcdaar rcdadr rcddar rcdddr rcaaaar
   rcaaadr rcaadar rcaaddr rcadaar rcadadr rcaddar rcadddr rcdaaar rcdaadr rcdadar rcdaddr rcddaar rcddadr rcdddar
   rcddddr rlist? rlist rlength rlength<=? rappend rreverse rlist-tail rlist-ref rlist-set rlist-ref/update rmap
   rfor-each rquote (rename null? rnull?) make-rlist rlist->list list->rlist)
  (include "rlist.scm"))
