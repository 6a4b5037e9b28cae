;; Lists that are changed in place: reversed, spliced, and overwritten.
(import (scheme base) (scheme write))

(define (numbers count)
  (do ((i count (- i 1)) (items '() (cons i items))) ((= i 0) items)))

(define (reverse-in-place! items)
  (let loop ((items items) (done '()))
    (if (null? items)
        done
        (let ((rest (cdr items)))
          (set-cdr! items done)
          (loop rest items)))))

(define (swap-neighbours! items)
  (when (and (pair? items) (pair? (cdr items)))
    (let ((first (car items)))
      (set-car! items (cadr items))
      (set-car! (cdr items) first)
      (swap-neighbours! (cddr items)))))

(define (move-front-to! items position)
  (do ((i 1 (+ i 1)) (before (cdr items) (cdr before)))
      ((= i position)
       (let ((rest (cdr items)))
         (set-cdr! items (cdr before))
         (set-cdr! before items)
         rest))))

(display (do ((round 0 (+ round 1))
              (items (numbers 600) (move-front-to! (reverse-in-place! items) (+ 1 (modulo round 500)))))
             ((= round 40000) (list (car items) (list-ref items 300)))
           (swap-neighbours! items)))
