(define-library (srfi 116)
  (import (scheme base) (except (srfi 1) append map for-each) (srfi 128) (hato internal optionals)
          (only (hato internal records) make-transparent!))
  (export
   iq ipair ilist xipair ipair* make-ilist ilist-tabulate ilist-copy iiota ipair? (rename ilist? proper-ilist?) ilist?
   dotted-ilist? not-ipair? null-ilist? ilist= icar icdr icaar icadr icdar icddr icaaar icaadr icadar icaddr icdaar
   icdadr icddar icdddr icaaaar icaaadr icaadar icaaddr icadaar icadadr icaddar icadddr icdaaar icdaadr icdadar
   icdaddr icddaar icddadr icdddar icddddr ilist-ref (rename icar ifirst) (rename icadr isecond)
   (rename icaddr ithird) (rename icadddr ifourth) ififth isixth iseventh ieighth ininth itenth icar+icdr itake idrop
   (rename idrop ilist-tail) itake-right idrop-right isplit-at ilast last-ipair ilength iappend iconcatenate ireverse
   iappend-reverse izip iunzip1 iunzip2 iunzip3 iunzip4 iunzip5 icount ifold iunfold ipair-fold ireduce ifold-right
   iunfold-right ipair-fold-right ireduce-right imap (rename imap imap-in-order) iappend-map ifilter-map ifor-each
   ipair-for-each ifilter ipartition iremove imember imemq imemv ifind ifind-tail iany ievery ilist-index itake-while
   idrop-while ispan ibreak idelete idelete-duplicates iassoc iassq iassv ialist-cons ialist-delete replace-icar
   replace-icdr pair->ipair ipair->pair list->ilist ilist->list tree->itree itree->tree gtree->itree gtree->tree
   iapply ipair-comparator ilist-comparator make-ipair-comparator make-ilist-comparator make-improper-ilist-comparator
   make-icar-comparator make-icdr-comparator)
  (include "116.scm"))
