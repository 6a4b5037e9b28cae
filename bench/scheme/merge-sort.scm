;; Lists: sorting, with a comparison passed in.
(import (scheme base) (scheme write))

(define (merge less? a b)
  (cond ((null? a) b)
        ((null? b) a)
        ((less? (car b) (car a)) (cons (car b) (merge less? a (cdr b))))
        (else (cons (car a) (merge less? (cdr a) b)))))

(define (split items)
  (let deal ((rest items) (left '()) (right '()))
    (if (null? rest)
        (values left right)
        (deal (cdr rest) right (cons (car rest) left)))))

(define (sort-list less? items)
  (if (or (null? items) (null? (cdr items)))
      items
      (let-values (((left right) (split items)))
        (merge less? (sort-list less? left) (sort-list less? right)))))

(define (scrambled count seed)
  (do ((i 0 (+ i 1))
       (seed seed (modulo (+ (* seed 1103515245) 12345) 2147483648))
       (items '() (cons seed items)))
      ((= i count) items)))

(display (do ((round 0 (+ round 1))
              (total 0 (+ total (car (sort-list < (scrambled 5000 (+ round 1)))))))
             ((= round 100) total)))
