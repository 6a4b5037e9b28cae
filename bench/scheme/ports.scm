;; Text through ports: writing and reading data, and counting characters one at a time.
(import (scheme base) (scheme read) (scheme write))

(define (entry n) `(entry ,n (ratio ,(/ n 8.)) "some text" #(a b ,(- n)) (nested (deeper #\x #t))))

(define text
  (let ((port (open-output-string)))
    (do ((n 0 (+ n 1))) ((= n 30000) (get-output-string port))
      (write (entry n) port)
      (newline port))))

(define (count-data port)
  (do ((datum (read port) (read port))
       (total 0 (+ total (cadr datum))))
      ((eof-object? datum) total)))

(define (copy-and-count in out)
  (do ((char (read-char in) (read-char in))
       (spaces 0 (if (char=? char #\space) (+ spaces 1) spaces)))
      ((eof-object? char) spaces)
    (write-char char out)))

(display (list (count-data (open-input-string text))
               (copy-and-count (open-input-string text) (open-output-string))))
