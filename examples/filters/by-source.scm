;; Merges an old account's folders into this one:
;;
;;   hato fetch --recursive ~/old-mail hato:by-source.scm
(let ((folder (or (source-folder) "INBOX")))
  (cond ((is-duplicate?) (discard "it is here already"))
        ((member folder '("Trash" "Junk")) (discard "it was thrown away"))
        (else (string-append "old/" folder))))
