(define-library (chibi char-set ascii)
  (import (scheme base) (only (srfi 14) char-set-intersection char-set:ascii)
          (only (hato internal char-sets) named-char-set))
  (export
   char-set:lower-case char-set:upper-case char-set:title-case char-set:letter char-set:digit char-set:letter+digit
   char-set:graphic char-set:printing char-set:whitespace char-set:iso-control char-set:punctuation char-set:symbol
   char-set:hex-digit char-set:blank)
  (begin
    (define (in-ascii name) (char-set-intersection char-set:ascii (named-char-set name)))

    (define char-set:lower-case (in-ascii 'lower-case))
    (define char-set:upper-case (in-ascii 'upper-case))
    (define char-set:title-case (in-ascii 'title-case))
    (define char-set:letter (in-ascii 'letter))
    (define char-set:digit (in-ascii 'digit))
    (define char-set:letter+digit (in-ascii 'letter+digit))
    (define char-set:graphic (in-ascii 'graphic))
    (define char-set:printing (in-ascii 'printing))
    (define char-set:whitespace (in-ascii 'whitespace))
    (define char-set:iso-control (in-ascii 'iso-control))
    (define char-set:punctuation (in-ascii 'punctuation))
    (define char-set:symbol (in-ascii 'symbol))
    (define char-set:hex-digit (in-ascii 'hex-digit))
    (define char-set:blank (in-ascii 'blank))))
