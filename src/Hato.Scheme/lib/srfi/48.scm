;;; SRFI 48: format strings.

(define help
  "(format [PORT] TEMPLATE ARGUMENT ...) writes to PORT, to the current port for #t, or else to a string.
~a display  ~s write  ~w write-shared  ~y pretty-print  ~c character
~d decimal  ~x hexadecimal  ~o octal  ~b binary  ~W,DF in W columns, with D digits after the point
~? or ~k another template and its list of arguments
~% newline  ~& newline if none has just been written  ~t tab  ~_ space  ~~ tilde  ~h this help
")

(define (format first . more)
  (let* ((port (open-output-string))
         (text (begin (if (string? first) (fill first more port #f) (fill (car more) (cdr more) port #f))
                      (get-output-string port))))
    (cond ((or (string? first) (not first)) text)
          (else (write-string text (if (eq? first #t) (current-output-port) first))))))

;; With digits after the point, a number that is written with an exponent keeps it.
(define (fixed number digits)
  (let* ((text (number->string (inexact number)))
         (exponent (and (real? number) (finite? number) (string-index text #\e))))
    (if (and exponent (> (abs number) 1))
        (string-append (fixed (string->number (substring text 0 exponent)) digits) (string-copy text exponent))
        (string-append (show #f (numeric number 10 digits)) (if (and (= digits 0) (real? number)) "." "")))))

(define (in-field object width digits)
  (let ((text (cond ((string? object) object) (digits (fixed object digits)) (else (number->string object)))))
    (string-pad text (max width (string-length text)))))

;; Gives whether the last character written was a newline, having been told the same of what came before.
(define (fill template arguments port after-newline?)
  (define (put text)
    (write-string text port)
    (unless (string=? text "")
      (set! after-newline? (char=? (string-ref text (- (string-length text) 1)) #\newline))))
  (define (take)
    (when (null? arguments)
      (error "format: too few arguments for" template))
    (let ((argument (car arguments)))
      (set! arguments (cdr arguments))
      argument))
  (define (print how)
    (let ((port (open-output-string)))
      (how (take) port)
      (put (get-output-string port))))
  (define (char-at at)
    (if (< at (string-length template)) (string-ref template at) (error "format: unfinished directive in" template)))
  (define (end-of-digits at) (if (char<=? #\0 (char-at at) #\9) (end-of-digits (+ at 1)) at))
  (define (number-in start end) (string->number (substring template start end)))
  (define (field start)
    (let* ((comma (end-of-digits start))
           (end (if (char=? (char-at comma) #\,) (end-of-digits (+ comma 1)) comma)))
      (unless (char-ci=? (char-at end) #\f)
        (error "format: unknown directive:" (substring template (- start 1) (+ end 1))))
      (put (in-field (take) (or (number-in start comma) 0) (and (> end comma) (number-in (+ comma 1) end))))
      end))
  ;; Carries one out, and gives the index of its last character.
  (define (directive at)
    (let ((letter (char-downcase (char-at at))))
      (cond ((assv letter `((#\a . ,display) (#\s . ,write) (#\w . ,write-shared) (#\c . ,write-char)))
             => (lambda (entry) (print (cdr entry)) at))
            ((assv letter '((#\d . 10) (#\x . 16) (#\o . 8) (#\b . 2)))
             => (lambda (entry) (put (number->string (take) (cdr entry))) at))
            ((assv letter `((#\% . "\n") (#\t . "\t") (#\_ . " ") (#\~ . "~") (#\h . ,help)
                            (#\& . ,(if after-newline? "" "\n"))))
             => (lambda (entry) (put (cdr entry)) at))
            ((char=? letter #\y) (put (show #f (pretty (take)))) at)
            ((memv letter '(#\? #\k))
             (let ((inner (take)))
               (set! after-newline? (fill inner (take) port after-newline?))
               at))
            (else (field at)))))
  (let loop ((from 0))
    (let ((tilde (string-index template #\~ from)))
      (put (substring template from (or tilde (string-length template))))
      (cond (tilde (loop (+ 1 (directive (+ tilde 1)))))
            ((null? arguments) after-newline?)
            (else (error "format: too many arguments for" template))))))
