(define-library (hato i3db)
  (import (hato internal mail counts))
  (export i3db-open i3db-close i3db-hash i3db-ref i3db-set! i3db-update! i3db-spam i3db-ham i3db-update-totals!))
