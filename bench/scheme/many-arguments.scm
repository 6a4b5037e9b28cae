;; Calls of three to six arguments, in and out of tail position.
(import (scheme base) (scheme write))

(define (paths x y z blocked)
  (cond ((or (< x 0) (< y 0) (< z 0)) 0)
        ((= (+ x y z) 0) 1)
        ((= x y z blocked) 0)
        (else (+ (paths (- x 1) y z blocked) (paths x (- y 1) z blocked) (paths x y (- z 1) blocked)))))

(define (towers discs from to spare moves)
  (if (= discs 0)
      moves
      (towers (- discs 1) spare to from (+ 1 (towers (- discs 1) from spare to moves)))))

(define (rotate n a b c d total)
  (if (= n 0) total (rotate (- n 1) b c d a (+ total a))))

(define (descend a b c)
  (if (< b a) (descend (descend (- a 2) b c) (descend (- b 1) c a) (descend (- c 1) a b)) c))

(display (list (paths 6 5 5 3) (towers 23 'a 'b 'c 0) (rotate 10000000 1 2 3 4 0) (descend 40 20 9)))
