(define-library (hato user-env)
  (import (hato internal mail user) (hato internal mail keywords))
  (export make-user-environment user-eval touch-file user-name: user-id: group-id:))
