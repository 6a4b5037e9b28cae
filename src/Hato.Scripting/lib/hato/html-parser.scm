;;; Reading

(define (make-html-parser . arguments)
  (let* ((option (keyword-lookup 'make-html-parser arguments))
         (start (option 'start (lambda (tag attributes seed virtual?) seed)))
         (end (option 'end (lambda (tag attributes parent-seed seed virtual?) seed)))
         (ignore (lambda (text seed) seed)))
    (lambda (seed . source)
      ;; Each open element is kept with the seed from before it.
      (let walk ((events (read-html-events (optional source 0 #f) (option 'entities '()))) (open '()) (seed seed))
        (if (null? events)
            seed
            (let ((kind (caar events)) (details (cdar events)))
              (case kind
                ((start)
                 (walk (cdr events) (cons (cons details seed) open) (start (car details) (cadr details) seed #f)))
                ((end)
                 (let ((element (caar open)))
                   (walk (cdr events) (cdr open) (end (car element) (cadr element) (cdar open) seed (car details)))))
                (else
                 (walk (cdr events) open ((option kind ignore) (car details) seed))))))))))

(define (html->sxml . source)
  (define (marked tag)
    (lambda (text nodes) (cons (list tag text) nodes)))
  (define parse
    (make-html-parser
     start: (lambda (tag attributes nodes virtual?) '())
     end: (lambda (tag attributes siblings children virtual?)
            (cons (cons tag (if (null? attributes) (reverse children) (cons (cons '@ attributes) (reverse children))))
                  siblings))
     text: cons
     comment: (marked '*COMMENT*)
     decl: (marked '*DECL*)
     process: (marked '*PI*)))
  (cons '*TOP* (reverse (apply parse '() source))))

;; The seed is the state of the line: empty, written, broken (due a newline before more text), or hidden.
(define (html-strip . source)
  (define port (open-output-string))
  (define (passing tag line)
    (cond ((memq tag '(script style)) 'hidden)
          ((and (eq? line 'written) (or (memq tag '(br tr td th title)) (html-block-tag? (symbol->string tag))))
           'broken)
          (else line)))
  (define parse
    (make-html-parser
     start: (lambda (tag attributes line virtual?) (passing tag line))
     end: (lambda (tag attributes before line virtual?) (if (eq? line 'hidden) before (passing tag line)))
     text: (lambda (text line)
             (when (and (eq? line 'broken) (not (starts-line? text)))
               (newline port))
             (unless (eq? line 'hidden)
               (write-string text port))
             (if (eq? line 'hidden) line 'written))))
  (apply parse 'empty source)
  (get-output-string port))

(define (starts-line? text)
  (and (> (string-length text) 0) (char=? (string-ref text 0) #\newline)))

;;; Writing

(define (sxml->html node)
  (let ((port (open-output-string)))
    (sxml-display-as-html node port)
    (get-output-string port)))

(define (sxml-display-as-html node . port)
  (define (put . items)
    (for-each (lambda (item) (apply display item port)) items))
  (define (put-attribute attribute)
    (let ((value (if (pair? (cdr attribute)) (cadr attribute) (cdr attribute))))
      (cond ((or (null? value) (eq? value #t)) (put " " (car attribute)))
            (value (put " " (car attribute) "=\"" (escaped value) "\"")))))
  (define (put-element tag attributes children)
    (put "<" tag)
    (for-each put-attribute attributes)
    (put ">")
    (for-each (if (memq tag '(script style)) put put-node) children)
    (unless (html-void-tag? (symbol->string tag))
      (put "</" tag ">")))
  (define (put-node node)
    (cond ((or (null? node) (not node)) (put))
          ((not (pair? node)) (put (escaped node)))
          ((not (symbol? (car node))) (for-each put-node node))
          ((eq? (car node) '*TOP*) (for-each put-node (cdr node)))
          ((eq? (car node) '*COMMENT*) (put "<!--" (cadr node) "-->"))
          ((eq? (car node) '*DECL*) (put "<!" (cadr node) ">"))
          ((eq? (car node) '*PI*) (put "<?" (cadr node) "?>"))
          ((and (pair? (cdr node)) (pair? (cadr node)) (eq? (car (cadr node)) '@))
           (put-element (car node) (cdr (cadr node)) (cddr node)))
          (else (put-element (car node) '() (cdr node)))))
  (put-node node))

(define (escaped item)
  (let ((port (open-output-string)))
    (display item port)
    (html-escape (get-output-string port))))
