;; A stack machine whose instructions are dispatched by a large case.
(import (scheme base) (scheme write))

(define program
  '#(push 0 store 0 push 1500000 store 1
     load 1 jump-if-zero 35
     load 0 load 1 dup multiply push 7 modulo add store 0
     load 1 push 1 subtract store 1 jump 8 nothing nothing
     load 0 halt))

(define (run code)
  (let ((stack (make-vector 16 0)) (memory (make-vector 4 0)))
    (let step ((at 0) (top -1))
      (define (operand) (vector-ref code (+ at 1)))
      (define (push value width)
        (vector-set! stack (+ top 1) value)
        (step (+ at width) (+ top 1)))
      (define (combine f)
        (vector-set! stack (- top 1) (f (vector-ref stack (- top 1)) (vector-ref stack top)))
        (step (+ at 1) (- top 1)))
      (case (vector-ref code at)
        ((push) (push (operand) 2))
        ((load) (push (vector-ref memory (operand)) 2))
        ((dup) (push (vector-ref stack top) 1))
        ((store) (vector-set! memory (operand) (vector-ref stack top)) (step (+ at 2) (- top 1)))
        ((add) (combine +))
        ((subtract) (combine -))
        ((multiply) (combine *))
        ((modulo) (combine modulo))
        ((jump) (step (operand) top))
        ((jump-if-zero) (step (if (zero? (vector-ref stack top)) (operand) (+ at 2)) (- top 1)))
        ((nothing) (step (+ at 1) top))
        ((halt) (vector-ref stack top))))))

(display (run program))
