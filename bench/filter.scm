(cond
  ((auto-list))
  ((From? "@yahoo.com" "@hotmail.com" "@msn.com") "webmail")
  ((string-contains-ci (Subject) "free") "offers")
  ((To/Cc? "postmaster" "webmaster") "roles")
  ((header "In-Reply-To") "replies")
  (else #f))
