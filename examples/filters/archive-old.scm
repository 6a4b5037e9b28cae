;; Moves mail that has been read, is not flagged and is 90 days old into a folder for its year:
;;
;;   hato fetch --delete ~/Mail/inbox hato:archive-old.scm
(and (>= (age) 90)
     (has-flag? "\\Seen")
     (not (has-flag? "\\Flagged"))
     (date-string "archive/%Y"))
