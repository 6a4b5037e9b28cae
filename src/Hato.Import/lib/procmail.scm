;; Searches as egrep does, and keeps the text after \/ in a variable.
(define-syntax extract!
  (syntax-rules ()
    ((_ variable pattern option ...)
     (let ((found (egrep pattern option ...)))
       (when (string? found) (set! variable found))
       found))))

;; Adds up weights. As in procmail, a sum that has reached the limit is final.
(define-syntax score
  (syntax-rules ()
    ((_ term ...)
     (let* ((sum 0) (sum (if (< (abs sum) 2147483647) (+ sum term) sum)) ...)
       sum))))

;; The first match counts for the weight, and each other for the one before times the factor.
(define (weigh weight factor matches)
  (cond ((or (zero? weight) (zero? matches)) 0)
        ((= factor 1) (* weight matches))
        ((and (negative? factor) (= matches +inf.0)) weight)
        (else (* weight (/ (- (expt (inexact factor) matches) 1) (- factor 1))))))

(define (score->string sum)
  (number->string (if (< 0 sum 1) 1 (exact (truncate (max -2147483647 (min sum 2147483647)))))))

(define (to-number text)
  (or (string->number (string-trim-both text)) 0))

(define (or-else text other)
  (if (string=? text "") other text))

(define (first-word text)
  (car (append (string-split text) '(""))))

(define (in-directory directory name)
  (if (string-prefix? "/" name) name (string-append directory name)))

(define (to-address name)
  (if (string-index name #\@) name (string-append name "@localhost")))

;; A pattern that matches just this text.
(define (quote-pattern text)
  (apply string-append
         "()"
         (map (lambda (char) (if (string-index "(|)*?+.^$[\\" char) (string #\\ char) (string char)))
              (string->list text))))

(define (rename-header old new)
  (let ((values (header-values old)))
    (remove-header old)
    (for-each (lambda (value) (add-header new value 'last #t)) values)))
