;; What programs that were written for chibi-scheme count on.
(import (scheme small) (only (chibi) exception-kind list->uvector make-exception make-syntactic-closure print-exception
                             protect sc-macro-transformer syntax-quote call-with-output-string)
        (only (chibi filesystem) symbolic-link-file) (chibi json) (chibi match) (chibi regexp) (prefix (chibi io) io:)
        (only (chibi process) process-running?) (only (chibi test) current-test-reporter test-skip)
        (only (srfi 14) char-set) (srfi 95) (srfi 113) (srfi 125) (srfi 128) (check))

(check (map number->string '(3e25 -1.5e300 7e-30 1e21)) '("3.0e+25" "-1.5e+300" "7.0e-30" "1.0e+21"))
(check (list (real-part (log -0.0)) (positive? (imag-part (log -0.0))) (log 0.0)) '(-inf.0 #t -inf.0))
(check-error (apply +))
(check (list `(0 (unquote 1 2) (unquote-splicing '(3) '(4))) `#((unquote 1 2))) '((0 1 2 3 4) #(1 2)))
(check (eval (let ((names '(1 2))) ``(0 ,,@names)) (environment '(scheme base))) '(0 1 2))

(define (repeats? subject) (match subject (((v ...) (v ...)) 'lists) ((v v ...) 'head) (_ #f)))
(check (map repeats? '(((1 2) (1 2)) ((1 2) (1 3)) ((1 2) ()) ((1 2) 1 2) (1 1 1) (1 2))) '(lists #f #f head head #f))

(define-record-type tag (make-tag text size) tag? (text tag-text) (size tag-size))
(check (map (lambda (specification)
              (let ((read ((make-json-reader specification) (open-input-string "{\"text\": \"x\", \"n\": 5}"))))
                (list (tag-text read) (tag-size read))))
            `((,tag (text . ,string?) (n . size)) (,tag (text ,string?))))
       '(("x" 5) ("x" #f)))

(check (regexp-match-submatch/list (regexp-search '(: epsilon (+ (*$ num) ",")) "a1,2,3," 1) 1) '("1" "2" "3"))
(check (let ((port (open-input-string "ab\ncde\n"))) (map (lambda (limit) (io:read-line port limit)) '(2 2 2))) '("ab" "cd" "e"))
(check (list (io:utf8-next #u8(65) 0) (io:utf8-next #u8(65) 1) (process-running? -2) (sort '(b c a))) '(1 #f #f (a b c)))
(check (let ((link (string-append (cadr (command-line)) "/link"))) (symbolic-link-file "nowhere" link) (file-exists? link)) #f)
(check (parameterize ((current-test-reporter list)) (list (test-skip "later" (error "not run")) (map test-skip '(()))))
       '(SKIP (SKIP)))

(define default (make-default-comparator))
(check (let ((table (hash-table default 'k 4)))
         (map hash-table->alist (list (hash-table-map - table) (hash-table-map - default table))))
       '(((k . -4)) ((k . -4))))
(check (map set->list (list (set-map default - (set default 1)) (set-map - default (set default 1))
                            (set-unfold default null? car cdr '(2)) (set-unfold null? car cdr '(2) default)))
       '((-1) (-1) (2) (2)))
(check-error (set-union (set (make-eq-comparator)) (set default)))
(check (let ((pairs (lambda () (make-pair-comparator default default)))) (set=? (set (pairs)) (set (pairs)))) #t)
(check (map written (list (set default 1 2) (bag default 'a 'a) (char-set #\a #\b #\x))) '("#<set (1 2)>" "#<bag ((a . 2))>" "#<char-set #x61-#x62 #x78>"))
(check (string=? (written (open-input-string "")) (written (open-input-string ""))) #f)

(define-syntax define-three
  (sc-macro-transformer (lambda (form use) (make-syntactic-closure use '(three) '(define three 3)))))
(check (let () (define-three) three) 3)
(define-three)
(check (list three (syntax-quote (a 1)) (list->uvector 'u8 '(1))) '(3 (a 1) #u8(1)))
(check (protect (failure (#t (list (exception-kind failure)
                                   (call-with-output-string (lambda (port) (print-exception failure port))))))
         (raise (make-exception 'own "bad:" '(1) #f #f)))
       '(own "ERROR: bad: 1\n"))

(check-report)
