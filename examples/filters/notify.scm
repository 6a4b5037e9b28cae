;; Shows a desktop notification for mail that is not from a list, once it is safely filed.
(or (auto-list)
    (after-delivery "notify-send" "--" (From) (Subject)))
