;; Takes out requests for read receipts, and claims to be urgent.
(for-each remove-header '("Disposition-Notification-To" "Return-Receipt-To" "X-Priority" "Importance"))
