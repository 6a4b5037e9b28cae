(define-record-type <formatter> (formatter action) formatter?
  (action action-of))

(define-record-type state-variable (variable name default immutable?) state-variable?
  (name variable-name)
  (default variable-default)
  (immutable? immutable?))

;; An alist of the variables that have been given values. SRFI 159 also uses plain symbols for them.
(define-record-type state (state-of entries) #f
  (entries entries set-entries!))

(define* (make-state-variable name default (immutable? #f)) (variable name default immutable?))

(define (state-ref state key)
  (cond ((assq key (entries state)) => cdr)
        ((symbol? key) #f)
        (else (variable-default key))))

(define (state-set! state key value)
  (let ((entry (assq key (entries state))))
    (if entry (set-cdr! entry value) (set-entries! state (cons (cons key value) (entries state))))))

(define (copy-state state) (state-of (alist-copy (entries state))))

;;; Running

(define (emit state text) (run ((state-ref state output) text) state))

(define (run object state)
  (cond ((formatter? object) ((action-of object) state))
        ((string? object) (emit state object))
        ((char? object) (emit state (string object)))
        (else (run ((state-ref state writer) object) state))))

(define (width-of state text) ((state-ref state string-width) text))
(define (padding state count) (make-string (max count 0) (state-ref state pad-char)))

(define (track! state text)
  (let loop ((at 0) (start 0))
    (cond ((= at (string-length text))
           (state-set! state col (+ (state-ref state col) (width-of state (string-copy text start)))))
          ((char=? (string-ref text at) #\newline)
           (state-set! state row (+ (state-ref state row) 1))
           (state-set! state col 0)
           (loop (+ at 1) (+ at 1)))
          (else (loop (+ at 1) start)))))

(define (output-default text)
  (formatter (lambda (state) (write-string text (state-ref state port)) (track! state text))))

(define (captured object state)
  (let ((inner (copy-state state)) (collector (open-output-string)))
    (state-set! inner port collector)
    (state-set! inner output output-default)
    (run object inner)
    (get-output-string collector)))

(define (show-with default-writer target objects)
  (let ((state (state-of `((,writer . ,default-writer) (,port . ,(if (eq? target #t) (current-output-port) target))))))
    (if target (begin (run (each-in-list objects) state) (if #f #f)) (captured (each-in-list objects) state))))

;;; Combining

(define (each-in-list objects)
  (formatter (lambda (state)
               (let loop ((rest objects))
                 (cond ((null? rest) #t)
                       ((null? (cdr rest)) (run (car rest) state))
                       (else (run (car rest) state) (loop (cdr rest))))))))

(define (each . objects) (each-in-list objects))
(define (displayed object) (if (formatter? object) object (each object)))
(define nothing (each))

(define (forked first second) (formatter (lambda (state) (run first (copy-state state)) (run second state))))
(define (call-with-output object mapper) (formatter (lambda (state) (run (mapper (captured object state)) state))))

(define (assigning keys new-values)
  (formatter (lambda (state)
               (for-each (lambda (key value)
                           (when (and (state-variable? key) (immutable? key))
                             (error "with!: this state variable is immutable:" (variable-name key)))
                           (state-set! state key value))
                         keys
                         new-values))))

(define (binding keys new-values body)
  (formatter (lambda (state)
               (define (set-all! all) (for-each (lambda (key value) (state-set! state key value)) keys all))
               (let ((old-values (map (lambda (key) (state-ref state key)) keys)))
                 (set-all! new-values)
                 (run body state)
                 (set-all! old-values)))))

(define-syntax fn
  (syntax-rules ()
    ((_ variables body ...) (formatter (lambda (state) (reading state variables () body ...))))))

(define-syntax reading
  (syntax-rules ()
    ((_ state () bindings body ...) (run (let bindings body ...) state))
    ((_ state ((name key) . more) (bound ...) . body)
     (reading state more (bound ... (name (state-ref state key))) . body))
    ((_ state (name . more) bindings . body) (reading state ((name name) . more) bindings . body))))

(define-syntax with
  (syntax-rules ()
    ((_ ((key value) ...) body ...) (binding (list key ...) (list value ...) (each body ...)))))

(define-syntax with!
  (syntax-rules ()
    ((_ (key value) ...) (assigning (list key ...) (list value ...)))))

;;; The standard variables

(define/range (count-columns text) (start end (string-length text)) (- end start))

(define port (variable "port" #f #f))
(define row (variable "row" 0 #f))
(define col (variable "col" 0 #f))
(define width (variable "width" 78 #f))
(define output (variable "output" output-default #f))
(define writer (variable "writer" #f #f))
(define string-width (variable "string-width" count-columns #f))
(define substring/width (variable "substring/width" (lambda (text from to) (substring text (max from 0) to)) #f))
(define substring/preserve (variable "substring/preserve" #f #f))
(define pad-char (variable "pad-char" #\space #f))
(define ellipsis (variable "ellipsis" "" #f))
(define radix (variable "radix" 10 #f))
(define precision (variable "precision" #f #f))
(define decimal-sep (variable "decimal-sep" #f #f))
(define decimal-align (variable "decimal-align" #f #f))
(define sign-rule (variable "sign-rule" #f #f))
(define comma-rule (variable "comma-rule" #f #f))
(define comma-sep (variable "comma-sep" #f #f))
(define word-separator? (variable "word-separator?" char-whitespace? #f))
(define ambiguous-is-wide? (variable "ambiguous-is-wide?" #f #f))
(define pretty-environment (variable "pretty-environment" #f #f))

(define (variable-named name)
  (cond ((assq name by-name) => cdr) (else name)))

(define by-name
  (map (lambda (each) (cons (string->symbol (variable-name each)) each))
       (list port row col width output writer string-width substring/width substring/preserve pad-char ellipsis radix
             precision decimal-sep decimal-align sign-rule comma-rule comma-sep word-separator? ambiguous-is-wide?
             pretty-environment)))
