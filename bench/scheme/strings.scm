;; Strings and characters: building, splitting, comparing and converting.
(import (scheme base) (scheme char) (scheme write))

(define (sentence n)
  (let join ((i 0) (text ""))
    (if (= i 40)
        text
        (join (+ i 1) (string-append text " Word" (number->string (modulo (* (+ n i) i) 97)) ",")))))

(define (words text)
  (let scan ((i 0) (start #f) (found '()))
    (cond ((= i (string-length text)) (reverse found))
          ((or (char-alphabetic? (string-ref text i)) (char-numeric? (string-ref text i)))
           (scan (+ i 1) (or start i) found))
          (start (scan (+ i 1) #f (cons (substring text start i) found)))
          (else (scan (+ i 1) #f found)))))

(define (backwards word) (list->string (reverse (map char-upcase (string->list word)))))

(define (score word)
  (+ (string->number (substring word 4 (string-length word)))
     (if (string<? (backwards word) "5") 1 0)
     (if (eq? (string->symbol word) 'Word7) 100 0)))

(display (do ((n 0 (+ n 1))
              (total 0 (apply + total (map score (words (sentence n))))))
             ((= n 8000) total)))
