;;; Tests. Each is two thunks, for the expected and the actual value, and an alist of what is known of it.

(define-syntax test
  (syntax-rules ()
    ((_ expected expression) (test #f expected expression))
    ((_ name expected expression) (test-propagate-info name expected expression ()))
    ((_ . operands) (test-syntax-error 'test "expected (test [name] expected expression), got" (test . operands)))))

(define-syntax test-equal
  (syntax-rules ()
    ((_ same? operand ...) (parameterize ((current-test-comparator same?)) (test operand ...)))))

(define-syntax test-assert
  (syntax-rules ()
    ((_ expression) (test-assert #f expression))
    ((_ name expression) (test-propagate-info name #t expression ((assertion . #t))))))

(define-syntax test-not
  (syntax-rules ()
    ((_ expression) (test-assert (not expression)))
    ((_ name expression) (test-assert name (not expression)))))

(define-syntax test-values
  (syntax-rules ()
    ((_ expected expression) (test-values #f expected expression))
    ((_ name expected expression)
     (test name (call-with-values (lambda () expected) list) (call-with-values (lambda () expression) list)))))

(define-syntax test-error
  (syntax-rules ()
    ((_ expression) (test-error #f expression))
    ((_ name expression) (test-error name #f expression))
    ((_ name accept? expression) (test-propagate-info name accept? expression ((expect-error . #t))))))

(define-syntax test-propagate-info
  (syntax-rules ()
    ((_ title expected expression ((key . value) ...))
     (test-run (lambda () expected)
               (lambda () expression)
               (list (cons 'name title) (cons 'source 'expression) (cons 'key `value) ...)))))

(define-syntax test-syntax-error
  (syntax-rules ()
    ((_ who message form ...) (syntax-error message form ...))
    ((_ form ...) (syntax-error "malformed test" form ...))))

(define-syntax test-group
  (syntax-rules ()
    ((_ name body ...) (call-in-group name (lambda () body ... (if #f #f))))))

;;; Groups

(define-record-type group (make-group name properties) group?
  (name test-group-name)
  (properties properties set-properties!))

(define (lookup key alist default)
  (let ((entry (assq key alist)))
    (if entry (cdr entry) default)))

(define* (test-group-ref group key (default #f)) (lookup key (properties group) default))

(define (test-group-set! group key value)
  (set-properties! group (cons (cons key value) (alist-delete key (properties group)))))

(define* (test-group-inc! group key (amount 1)) (test-group-set! group key (+ (test-group-ref group key 0) amount)))
(define (test-group-push! group key value) (test-group-set! group key (cons value (test-group-ref group key '()))))

(define (selected? object filters removers)
  (define (holds? predicate) (predicate object))
  (and (every holds? filters) (not (any holds? removers))))

(define* (test-begin (name ""))
  (let* ((parent (current-test-group))
         (group (make-group name `((parent . ,parent)
                                   (level . ,(if parent (+ (test-group-ref parent 'level) 1) 0))
                                   (start-time . ,(current-second))))))
    (test-group-set! group 'skip-group?
                     (or (and parent (test-group-ref parent 'skip-group?))
                         (not (selected? group (current-test-group-filters) (current-test-group-removers)))))
    (end-line parent)
    (say (indentation group 0) name ": ")
    (test-group-set! group 'column (+ (string-length name) 2))
    (current-test-group group)))

(define* (test-end (name #f))
  (let* ((group (or (current-test-group) (error "test-end: no group has begun")))
         (parent (test-group-ref group 'parent)))
    (when (and name (not (equal? name (test-group-name group))))
      (say "\nWARNING: the group " (written (test-group-name group)) " ends as " (written name) "\n"))
    ((current-test-group-reporter) group)
    (when parent
      (for-each (lambda (key) (test-group-inc! parent key (test-group-ref group key 0))) '(count PASS FAIL ERROR SKIP)))
    (current-test-group parent)
    group))

(define (call-in-group name body)
  (let ((outer (current-test-group)))
    (test-begin name)
    (guard (condition (else (record! 'ERROR `((name . "outside any test") (exception . ,condition)))))
      (body))
    (do () ((eq? (current-test-group) outer))
      (test-end))))

(define (test-exit) (exit (= (test-failure-count) 0)))

;;; Running

(define (test-get-name! info)
  (or (lookup 'name info #f) (abbreviated (written (lookup 'source info "test")))))

(define (test-run expected actual info)
  (let ((group (current-test-group)))
    (if (and (not (and group (test-group-ref group 'skip-group?)))
             (selected? info (current-test-filters) (current-test-removers)))
        ((current-test-applier) expected actual info)
        ((current-test-skipper) info))))

(define (skip-test info) (record! 'SKIP (if (list? info) info `((name . ,info)))))

(define-syntax test-skip
  (identifier-syntax skip-test (syntax-rules () ((_ reason body ...) (skip-test reason)))))

(define (apply-test expected-thunk actual-thunk info)
  (define (judge)
    (let ((expected (expected-thunk)))
      (if (lookup 'expect-error info #f)
          (guard (condition ((or (not expected) (expected condition)) (values 'PASS info)))
            (let-values ((results (actual-thunk)))
              (values 'FAIL `((result . ,(and (pair? results) (car results))) ,@info))))
          (let ((actual (actual-thunk)))
            (values (if (if (lookup 'assertion info #f) actual ((current-test-comparator) expected actual)) 'PASS 'FAIL)
                    `((result . ,actual) (expected . ,expected) ,@info))))))
  (call-with-values (lambda () (guard (condition (else (values 'ERROR `((exception . ,condition) ,@info)))) (judge)))
    record!))

(define (record! status info)
  (let ((group (current-test-group)))
    (when (memq status '(FAIL ERROR))
      (test-failure-count (+ (test-failure-count) 1)))
    (when group
      (test-group-inc! group status)
      (test-group-inc! group 'count (if (eq? status 'SKIP) 0 1)))
    ((current-test-reporter) status info)
    status))

(define (test-equal? expected actual)
  (define (close? a b)
    (or (= a b) (<= (abs (- a b)) (* (current-test-epsilon) (if (or (zero? a) (zero? b)) 1 (min (abs a) (abs b)))))))
  (or (equal? expected actual)
      (and (number? expected) (inexact? expected) (number? actual)
           (close? (real-part expected) (real-part actual))
           (close? (imag-part expected) (imag-part actual)))))

;;; Reporting

(define (say . parts) (for-each display parts))

(define (abbreviated text)
  (let ((room (max 8 (- (current-column-width) 20))))
    (if (> (string-length text) room) (string-append (substring text 0 (- room 3)) "...") text)))

(define (indentation group deeper)
  (make-string (if group (* (current-group-indent) (+ (test-group-ref group 'level 0) deeper)) 0) #\space))

(define (end-line group)
  (when (and group (> (test-group-ref group 'column 0) 0))
    (newline)
    (test-group-set! group 'column 0)))

(define (explain status info margin)
  (define (shown key) ((current-test-value-formatter) (lookup key info #f)))
  (say margin status ": " (test-get-name! info) "\n")
  (case status
    ((ERROR) (say margin "    " (describe-condition (lookup 'exception info #f)) "\n"))
    ((FAIL) (say margin "    "
                 (cond ((lookup 'assertion info #f) "assertion failed")
                       ((lookup 'expect-error info #f) (string-append "expected an error but got " (shown 'result)))
                       (else (string-append "expected " (shown 'expected) " but got " (shown 'result))))
                 "\n"))))

(define (report-test status info)
  (let ((group (current-test-group)))
    (cond ((or (not group) (current-test-verbosity))
           (end-line group)
           (explain status info (indentation group 1)))
          ((not (eq? status 'SKIP))
           (when (>= (test-group-ref group 'column 0) (- (current-column-width) (string-length (indentation group 1))))
             (end-line group))
           (when (= (test-group-ref group 'column 0) 0)
             (say (indentation group 1)))
           (say (case status ((PASS) ".") ((FAIL) "x") (else "!")))
           (test-group-inc! group 'column)
           (unless (eq? status 'PASS)
             (test-group-push! group 'failures (cons status info)))))))

(define (report-group group)
  (let ((margin (indentation group 1))
        (total (test-group-ref group 'count 0)))
    (define (share count) (if (= total 0) 100.0 (/ (round (/ (* 1000.0 count) total)) 10)))
    (define (plural count noun) (string-append noun (if (= count 1) "" "s")))
    (define (tell key noun)
      (let ((count (test-group-ref group key 0)))
        (when (> count 0)
          (say margin count " " (plural count noun) " (" (share count) "%).\n"))))
    (end-line group)
    (say margin (test-group-ref group 'PASS 0) " out of " total " (" (share (test-group-ref group 'PASS 0)) "%) "
         (plural total "test") " passed in "
         (/ (round (* 1000 (- (current-second) (test-group-ref group 'start-time)))) 1000) " seconds.\n")
    (tell 'FAIL "failure")
    (tell 'ERROR "error")
    (when (> (test-group-ref group 'SKIP 0) 0)
      (say margin (test-group-ref group 'SKIP) " skipped.\n"))
    (for-each (lambda (failure) (explain (car failure) (cdr failure) margin))
              (reverse (test-group-ref group 'failures '())))))

;;; Parameters

(define current-test-group (make-setting #f))
(define test-failure-count (make-setting 0))
(define current-test-value-formatter (make-setting written))
(define current-test-verbosity (make-setting #f))
(define current-test-applier (make-setting apply-test))
(define current-test-skipper (make-setting skip-test))
(define current-test-reporter (make-setting report-test))
(define current-test-group-reporter (make-setting report-group))
(define current-test-epsilon (make-setting 1e-5))
(define current-test-comparator (make-setting test-equal?))
(define current-test-filters (make-setting '()))
(define current-test-removers (make-setting '()))
(define current-test-group-filters (make-setting '()))
(define current-test-group-removers (make-setting '()))
(define current-column-width (make-setting 78))
(define current-group-indent (make-setting 4))
