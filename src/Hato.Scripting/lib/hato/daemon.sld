(define-library (hato daemon)
  (import (scheme base) (scheme process-context) (scheme write)
          (hato internal mail daemon) (hato internal mail keywords) (hato internal mail support))
  (export daemonize daemon-kill running-process-id?
          name: pid-file: user-id: group-id: foreground?: root-thunk: init-thunk:
          running-handler: stale-handler: invalid-handler:
          tcp-port: tcp-host: tcp-backlog: tcp-handler: tcp-max-requests: tcp-debug?:
          notifier: warner: wait-limit:)
  (include "daemon.scm"))
