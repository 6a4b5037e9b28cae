;; Search with vectors that are changed and put back: a knight's tours of a small board.
(import (scheme base) (scheme write))

(define size 5)
(define board (make-vector (* size size) #f))
(define jumps '((1 . 2) (2 . 1) (-1 . 2) (-2 . 1) (1 . -2) (2 . -1) (-1 . -2) (-2 . -1)))

(define (square x y) (+ x (* y size)))
(define (free? x y) (and (<= 0 x) (< x size) (<= 0 y) (< y size) (not (vector-ref board (square x y)))))

(define (tours x y left)
  (if (zero? left)
      1
      (begin
        (vector-set! board (square x y) #t)
        (let try ((jumps jumps) (found 0))
          (if (pair? jumps)
              (let ((next-x (+ x (caar jumps))) (next-y (+ y (cdar jumps))))
                (try (cdr jumps) (if (free? next-x next-y) (+ found (tours next-x next-y (- left 1))) found)))
              (begin (vector-set! board (square x y) #f) found))))))

(display (+ (tours 0 0 24) (tours 2 2 24)))
