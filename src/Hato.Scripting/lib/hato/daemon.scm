;; .NET cannot fork. The program is run again in a new process, which goes on from here when it gets here.
(define (daemonize . arguments)
  (let* ((option (keyword-lookup 'daemonize arguments))
         (name (option 'name "the daemon"))
         (pid-file (option 'pid-file #f))
         (port (option 'tcp-port #f))
         (handler (option 'tcp-handler #f)))
    (unless (eq? (not port) (not handler))
      (error "daemonize: tcp-port: and tcp-handler: go together"))
    (unless (detached?)
      (when pid-file
        (check-pid-file pid-file name option))
      (unless (option 'foreground? #f)
        (exit (start-detached-copy))))
    (when pid-file
      (take-pid-file pid-file))
    (let ((listener (and port (listen-on (option 'tcp-host "localhost") port (option 'tcp-backlog 128)))))
      ((option 'root-thunk ignore))
      (when (or (option 'user-id #f) (option 'group-id #f))
        (become-user (option 'user-id #f) (option 'group-id #f)))
      ((option 'init-thunk ignore))
      (when (detached?)
        (leave-the-terminal name))
      (when listener
        (serve listener handler)))))

(define (ignore . arguments) #f)

(define (check-pid-file pid-file name option)
  (let ((state (pid-file-state pid-file)))
    (case state
      ((#f) #f)
      ((stale) ((option 'stale-handler ignore) pid-file))
      ((invalid) ((option 'invalid-handler ignore) pid-file))
      (else
       ((option 'running-handler
                (lambda (process) (error (string-append "daemonize: " name " is already running, as process") process)))
        state)
       (exit #f)))))

;; One client's trouble must not end the daemon.
(define (serve listener handler)
  (let ((ports (accept-client listener)))
    (guard (trouble (#t (complain trouble)))
      (handler (car ports) (cdr ports)))
    (guard (trouble ((file-error? trouble) #f))
      (close-port (cdr ports))))
  (serve listener handler))

(define (complain trouble)
  (for-each (lambda (item) (display item (current-error-port)) (write-char #\space (current-error-port)))
            (if (error-object? trouble)
                (cons (error-object-message trouble) (error-object-irritants trouble))
                (list trouble)))
  (newline (current-error-port)))

(define (daemon-kill pid-file . arguments)
  (let* ((option (keyword-lookup 'daemon-kill arguments))
         (name (option 'name "the daemon"))
         (process (stop-daemon pid-file (option 'wait-limit 60))))
    (if process
        ((option 'notifier ignore) (string-append "stopped " name ", process " (number->string process)))
        ((option 'warner ignore) (string-append name " is not running")))
    process))
