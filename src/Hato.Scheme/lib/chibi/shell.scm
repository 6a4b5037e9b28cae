;;; Pipelines. Commands are put together as a script for /bin/sh, in which every word is quoted.

(define-record-type command (command-of text) command?
  (text text-of))

(define (script . parts) (command-of (apply string-append parts)))

(define (quoted word)
  (define (escaped char) (if (char=? char #\') "'\\''" (string char)))
  (cond ((symbol? word) (quoted (symbol->string word)))
        ((number? word) (quoted (number->string word)))
        ((string? word) (string-append "'" (apply string-append (map escaped (string->list word))) "'"))
        (else (error "shell: expected a string, a symbol or a number, got" word))))

(define (shell-command form)
  (cond ((command? form) form)
        ((procedure? form) (error "shell: .NET cannot fork, so a procedure cannot be a command:" form))
        ((not (pair? form)) (shell-command (list form)))
        ((assq (car form) combiners) => (lambda (combiner) (apply (cdr combiner) (cdr form))))
        ;; Through exec, so that no builtin stands in for the program.
        (else (script "exec " (string-join (map quoted form))))))

(define (grouped form) (string-append "( " (text-of (shell-command form)) " )"))

(define (joining separator empty)
  (lambda forms
    (script (if (null? forms) empty (string-join (map grouped forms) separator)))))

(define shell-and (joining " && " "true"))
(define shell-or (joining " || " "false"))
(define shell-do (joining " ; " "true"))

(define* (shell-if test consequent (alternative (shell-do)))
  (script "if " (grouped test) "; then " (grouped consequent) "; else " (grouped alternative) "; fi"))

(define (redirecting operator)
  (lambda (path form) (script (grouped form) operator (quoted path))))

(define in< (redirecting " <"))
(define out> (redirecting " >"))
(define out>> (redirecting " >>"))
(define err> (redirecting " 2>"))
(define err>> (redirecting " 2>>"))
(define (<< object form) (script "printf %s " (quoted (displayed object)) " | " (grouped form)))

;; A redirection among the stages applies to all that come before it.
(define (shell-pipe . stages)
  (define (redirection stage) (and (list? stage) (= (length stage) 2) (assq (car stage) redirections)))
  (define (add stage pipeline)
    (cond ((redirection stage) ((cdr (redirection stage)) (cadr stage) pipeline))
          (else (script (grouped pipeline) " | " (grouped stage)))))
  (cond ((null? stages) (shell-do))
        ((and (redirection (car stages)) (pair? (cdr stages))) (add (car stages) (apply shell-pipe (cdr stages))))
        (else (fold add (shell-command (car stages)) (cdr stages)))))

(define combiners
  `((and . ,shell-and) (or . ,shell-or) (if . ,shell-if) (do . ,shell-do) (>< . ,shell-pipe) (shell . ,shell-pipe)))

(define redirections
  `((< . ,in<) (in< . ,in<) (> . ,out>) (out> . ,out>) (>> . ,out>>) (out>> . ,out>>) (err> . ,err>) (err>> . ,err>>)
    (<< . ,<<)))

;;; Running

(define (invocation . stages) (list "/bin/sh" "-c" (text-of (apply shell-pipe stages))))
(define (call-with-shell-io form procedure) (call-with-process-io (invocation form) procedure))
(define (from-output read-from) (lambda (words) (read-from (open-input-string (process->string words)))))

(define-syntax define-runner
  (syntax-rules ()
    ((_ name run)
     (define-syntax name
       (syntax-rules ()
         ((_ . stages) (run (apply invocation `stages))))))))

(define-runner shell (lambda (words) (cadr (system words))))
(define-runner shell& spawn)
(define-runner shell->string process->string)
(define-runner shell->string-list (from-output port->string-list))
(define-runner shell->sexp (from-output read))
(define-runner shell->sexp-list (from-output port->sexp-list))
(define-runner shell->output&error process->output+error)
