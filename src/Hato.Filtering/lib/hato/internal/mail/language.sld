;; What filters have beyond the standard libraries. Filters are read with case folded, so every name
;; here is in lower case.
(define-library (hato internal mail language)
  (import (scheme base) (scheme case-lambda) (scheme write) (hato internal mail))
  (export
   ;; Results
   return discard reject refuse default-folder auto-list auto-list-name auto-list-dest
   ;; Actions
   fileinto keep redirect cancel-keep refuse-at-end vacation notify notify-method? folder-exists? special-folder
   flags set-flags add-flags remove-flags flag-list flags-with flags-without
   ;; Programs
   pass-through succeeds? program-status program-output pipe-to after-delivery sieve-program
   ;; Edits
   add-header set-header remove-header remove-header-if
   ;; Attachments
   attachments attachment-name attachment-type attachment-size save-attachment
   ;; Sieve's tests and variables
   header-values address-values envelope-values address-parts body-text body-raw body-content
   date-values current-date-value date-parts non-empty seen-before?
   any-is? any-contains? any-matches? any-regex? any-compares?
   match-group keeping-match-groups forget-match-groups interpolate modify-text
   mime-parts part-values part-text spam-level virus-level environment-item
   ;; Senders
   domain-key-verify dkim-result dkim-domains spf-result dmarc-result dmarc-policy arc-result
   client-ip blacklisted?
   ;; The message
   current-mail mail? mail-text mail-headers headers header raw-header
   date subject mailer message-id content-length size urls emails ips
   age date-string message-flags has-flag? source-folder
   ;; Addresses
   current-address from to cc bcc to/cc from? to? cc? to/cc?
   match-addrs local-part domain-part parse-mail-address parse-mail-address-list
   ;; Databases
   open-db close-db db-ref db-set! db-delete! is-duplicate?
   white-list black-list white-list? black-list? in-list? set-in-list!
   ;; Spam
   spam-probability is-spam? train-spam train-ham untrain
   ;; Lists
   any every filter remove fold find last append-map and-let*
   ;; Strings
   string-index string-index-right string-contains string-contains-ci string-prefix? string-suffix?
   string-split string-join string-trim-both string-match string-search
   ;; Output
   print printf sprintf write-line with-output-to-string with-input-from-string)
  (include "language.scm"))
