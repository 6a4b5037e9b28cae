(define-library (chibi char-set ascii)
  (import (scheme base) (only (srfi 14) char-set ucs-range->char-set))
  (export
   char-set:lower-case char-set:upper-case char-set:title-case char-set:letter char-set:digit char-set:letter+digit
   char-set:graphic char-set:printing char-set:whitespace char-set:iso-control char-set:punctuation char-set:symbol
   char-set:hex-digit char-set:blank)
  (begin
    ;; From each range's first and last code. Cutting down the full sets would mean a pass over all of Unicode.
    (define (ranges . ends)
      (if (null? ends)
          (char-set)
          (ucs-range->char-set (car ends) (+ (cadr ends) 1) #f (apply ranges (cddr ends)))))

    (define char-set:lower-case (ranges 97 122))
    (define char-set:upper-case (ranges 65 90))
    (define char-set:title-case (ranges))
    (define char-set:letter (ranges 65 90 97 122))
    (define char-set:digit (ranges 48 57))
    (define char-set:letter+digit (ranges 48 57 65 90 97 122))
    (define char-set:graphic (ranges 33 126))
    (define char-set:printing (ranges 9 13 32 126))
    (define char-set:whitespace (ranges 9 13 32 32))
    (define char-set:iso-control (ranges 0 31 127 127))
    (define char-set:punctuation (ranges 33 35 37 42 44 47 58 59 63 64 91 93 95 95 123 123 125 125))
    (define char-set:symbol (ranges 36 36 43 43 60 62 94 94 96 96 124 124 126 126))
    (define char-set:hex-digit (ranges 48 57 65 70 97 102))
    (define char-set:blank (ranges 9 9 32 32))))
