;; What (hato filter) has for scripts, beyond what every filter has.
(define-library (hato internal mail trying)
  (import (scheme base) (only (hato internal mail) mail-stats) (hato internal mail scripting))
  (export make-mail mail-stats with-mail load-filter run-filter hato-user-env)
  (begin
    (define (with-run run thunk)
      (define (swap!) (set! run (swap-run! run)))
      (dynamic-wind swap! thunk swap!))

    (define (with-mail mail thunk)
      (with-run (looking-at mail) thunk))

    (define (run-filter filter mail)
      (if (procedure? filter)
          (let* ((run #f)
                 (result (call/cc (lambda (return)
                                    (set! run (deciding-on mail return))
                                    (with-run run filter)))))
            (conclude-run run result))
          (run-loaded-filter filter mail)))))
