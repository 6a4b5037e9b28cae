(define-library (chibi shell)
  (import (scheme base) (scheme read) (only (srfi 1) fold) (only (srfi 13) string-join)
          (only (chibi io) port->sexp-list port->string-list)
          (only (chibi process) call-with-process-io process->output+error process->string system)
          (only (hato internal posix) spawn) (hato internal conditions) (hato internal optionals))
  (export shell shell& shell-pipe shell-if shell-and shell-or shell-do shell-command call-with-shell-io
          shell->string shell->string-list shell->sexp shell->sexp-list shell->output&error
          in< out> err> out>> err>> (rename shell-pipe ><) (rename out>> >>) <<)
  (include "shell.scm"))
