(define (increment n) (+ n 1))

(define (call_host n)
  (do ((i 0 (+ i 1)) (total 0.0 (host_add total 1.5))) ((= i n) total)))

(define (ways n) (if (< n 3) 1 (+ (ways (- n 1)) (ways (- n 3)))))
(define (recursion n) (ways (quotient n 40)))

(define (floats n)
  (let ((turns (* n 10)))
    (do ((i 0 (+ i 1)) (x 0.5 (* 3.7 x (- 1.0 x)))) ((= i turns) x))))

(define (sieve n)
  (let* ((size (* n 10)) (struck (make-vector size #f)))
    (do ((i 2 (+ i 1))
         (count 0 (if (vector-ref struck i)
                      count
                      (do ((j (* i i) (+ j i))) ((>= j size) (+ count 1))
                        (vector-set! struck j #t)))))
        ((= i size) count))))

(define (adder k) (lambda (x) (+ x k)))
(define (closures n)
  (do ((i 0 (+ i 1)) (total 0 ((adder i) total))) ((= i (* n 10)) total)))

(define-record-type node (make-node left right) node? (left node-left) (right node-right))
(define (grow n) (and (> n 0) (make-node (grow (quotient n 2)) (grow (quotient (- n 1) 2)))))
(define (size tree) (if tree (+ 1 (size (node-left tree)) (size (node-right tree))) 0))
(define (records n) (size (grow (* n 10))))

(define (strings n)
  (do ((i 0 (+ i 1))
       (total 0 (+ total (string-length (string-append "item " (number->string i) ";")))))
      ((= i n) total)))
