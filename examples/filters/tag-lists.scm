;; Puts each mailing list's name before its subjects, once.
(and-let* ((name (auto-list))
           (tag (string-append "[" name "] ")))
  (unless (string-contains-ci (Subject) tag)
    (set-header "Subject" (string-append tag (header "Subject" ""))))
  (string-append "lists/" name))
