;; clamdscan exits with 1 for a virus, and with 2 if it could not look.
(case (program-status "clamdscan" "--quiet" "-")
  ((0) #f)
  ((1) "quarantine")
  (else (add-header "X-Virus-Status" "Not scanned")
        #f))
