;; Strings that are cut and joined again, short ones and long ones.
(import (scheme base) (scheme write))

(define (shuffle text)
  (let* ((length (string-length text)) (third (quotient length 3)))
    (string-append (substring text third length) "-" (substring text 1 third))))

(define (repeat text count)
  (if (= count 0) text (repeat (string-append text "<" text ">") (- count 1))))

(define (shuffled text times)
  (do ((i 0 (+ i 1)) (text text (shuffle text))) ((= i times) (substring text 0 12))))

(display (list (shuffled "a short line of some text" 1500000)
               (shuffled (repeat "paragraph" 7) 100000)
               (shuffled (repeat "chapter" 14) 1000)))
