;; Gives mail for the help desk to a program, and keeps a copy.
(when (To/Cc? "help")
  (pipe-to "~/bin/new-ticket" "--queue" "help")
  "tickets")
