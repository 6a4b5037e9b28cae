(define (show target . objects) (show-with written target objects))

;;; Escaping

(define* (escaped text (mark #\") (escape #\\) (rename (lambda (char) #f)))
  (define (part char)
    (cond ((or (eqv? char mark) (eqv? char escape)) (string (or escape mark) char))
          ((and escape (rename char)) => (lambda (name) (string escape name)))
          (else (string char))))
  (fn () (call-with-output text (lambda (text) (apply string-append (map part (string->list text)))))))

(define* (maybe-escaped text special? (mark #\") (escape #\\) (rename (lambda (char) #f)))
  (call-with-output text
                    (lambda (text)
                      (if (string-any (lambda (char) (or (eqv? char mark) (eqv? char escape) (special? char))) text)
                          (each mark (escaped text mark escape rename) mark)
                          text))))

;;; Space

(define nl (each "\n"))
(define fl (fn (col) (if (= col 0) nothing nl)))

(define (space-to column) (formatter (lambda (state) (emit state (padding state (- column (state-ref state col)))))))
(define* (tab-to (size 8)) (fn (col) (space-to (+ col (modulo (- col) size)))))

;;; Joining

(define* (joined/dot mapper dot-mapper items (separator ""))
  (let loop ((rest items) (before ""))
    (fn () (cond ((pair? rest) (each before (mapper (car rest)) (loop (cdr rest) separator)))
                 ((null? rest) nothing)
                 (else (each before (dot-mapper rest)))))))

(define* (joined mapper items (separator ""))
  (joined/dot mapper (lambda (tail) (error "joined: expected a list, but it ends in" tail)) items separator))

(define* (joined/prefix mapper items (separator "")) (joined (lambda (item) (each separator (mapper item))) items))
(define* (joined/suffix mapper items (separator "")) (joined (lambda (item) (each (mapper item) separator)) items))

(define* (joined/last mapper last-mapper items (separator ""))
  (let loop ((rest items))
    (fn () (cond ((null? rest) nothing)
                 ((null? (cdr rest)) (last-mapper (car rest)))
                 (else (each (mapper (car rest)) separator (loop (cdr rest))))))))

(define* (joined/range mapper start (end #f) (separator ""))
  (let loop ((number start) (before ""))
    (fn () (if (and end (>= number end)) nothing (each before (mapper number) (loop (+ number 1) separator))))))

;;; Padding and trimming. A share is the part of a difference that goes to the left.

(define (padding-by share room objects)
  (formatter (lambda (state)
               (let* ((text (captured (each-in-list objects) state))
                      (spare (max 0 (- room (width-of state text))))
                      (left (floor (* spare share))))
                 (emit state (string-append (padding state left) text (padding state (- spare left))))))))

(define (padded room . objects) (padding-by 1 room objects))
(define (padded/both room . objects) (padding-by 1/2 room objects))
(define (padded/right room . objects) (fn (col) (each (each-in-list objects) (space-to (+ col room)))))

(define (trimming-by share room objects)
  (formatter
   (lambda (state)
     (let* ((text (captured (each-in-list objects) state))
            (whole (width-of state text))
            (before (if (> share 0) (captured (state-ref state ellipsis) state) ""))
            (after (if (< share 1) (captured (state-ref state ellipsis) state) ""))
            (kept (max 0 (- room (width-of state before) (width-of state after))))
            (from (floor (* (- whole kept) share))))
       (define (part from to) ((state-ref state substring/width) text from to))
       (define (preserved from to)
         (cond ((state-ref state substring/preserve) => (lambda (preserve) (preserve (part from to)))) (else "")))
       (emit state (if (<= whole room)
                       text
                       (string-append (preserved -1 from) before (part from (+ from kept)) after
                                      (preserved (+ from kept) whole))))))))

(define (trimmed room . objects) (trimming-by 1 room objects))
(define (trimmed/right room . objects) (trimming-by 0 room objects))
(define (trimmed/both room . objects) (trimming-by 1/2 room objects))

(define (trimmed/lazy room . objects)
  (formatter (lambda (state)
               (let ((inner (copy-state state)) (left room))
                 (call/cc (lambda (stop)
                            (define (limited text)
                              (let ((size (width-of state text)))
                                (when (> size left)
                                  (stop (emit state ((state-ref state substring/width) text -1 left))))
                                (set! left (- left size))
                                (emit state text)
                                (formatter (lambda (inner) (track! inner text)))))
                            (state-set! inner output limited)
                            (run (each-in-list objects) inner)))))))

(define (fitted room . objects) (padded room (apply trimmed room objects)))
(define (fitted/right room . objects) (padded/right room (apply trimmed/right room objects)))
(define (fitted/both room . objects) (padded/both room (apply trimmed/both room objects)))
