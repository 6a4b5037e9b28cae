;; Loops over vectors: a table of edit distances, insertion sort, and running sums.
(import (scheme base) (scheme write))

(define (scrambled count seed)
  (let ((items (make-vector count 0)))
    (do ((i 0 (+ i 1)) (seed seed (remainder (* seed 75) 65537))) ((= i count) items)
      (vector-set! items i (remainder seed 1000)))))

(define (distance a b)
  (let ((row (make-vector (+ (vector-length b) 1) 0)))
    (do ((j 0 (+ j 1))) ((> j (vector-length b))) (vector-set! row j j))
    (do ((i 0 (+ i 1))) ((= i (vector-length a)) (vector-ref row (vector-length b)))
      (let loop ((j 0) (corner i) (left (+ i 1)))
        (vector-set! row j left)
        (when (< j (vector-length b))
          (let ((above (vector-ref row (+ j 1))))
            (loop (+ j 1)
                  above
                  (if (= (vector-ref a i) (vector-ref b j)) corner (+ 1 (min corner (min above left)))))))))))

(define (insertion-sort! items)
  (do ((i 1 (+ i 1))) ((= i (vector-length items)) items)
    (let ((item (vector-ref items i)))
      (do ((j i (- j 1)))
          ((or (= j 0) (<= (vector-ref items (- j 1)) item)) (vector-set! items j item))
        (vector-set! items j (vector-ref items (- j 1)))))))

(define (running-sums! items)
  (do ((i 1 (+ i 1))) ((= i (vector-length items)) (vector-ref items (- i 1)))
    (vector-set! items i (+ (vector-ref items i) (vector-ref items (- i 1))))))

(display (list (distance (scrambled 2000 1) (scrambled 2000 2))
               (vector-ref (insertion-sort! (scrambled 6000 3)) 3000)
               (do ((i 0 (+ i 1)) (total 0 (+ total (running-sums! (scrambled 10000 (+ i 1)))))) ((= i 300) total))))
