(define-library (srfi 166 color)
  (import (scheme base) (only (srfi 13) string-join) (hato internal show))
  (export
   as-black as-red as-green as-yellow as-blue as-magenta as-cyan as-white as-bold as-underline as-italic on-black
   on-red on-green on-yellow on-blue on-magenta on-cyan on-white as-color as-true-color on-color on-true-color)
  (begin
    ;; Each holds the parameters that are in force for one attribute, and starts with those that turn it off.
    (define foreground (make-state-variable "foreground" '(39)))
    (define background (make-state-variable "background" '(49)))
    (define weight (make-state-variable "weight" '(22)))
    (define slant (make-state-variable "slant" '(23)))
    (define underlining (make-state-variable "underlining" '(24)))

    (define (escape parameters) (string-append "\x1B;[" (string-join (map number->string parameters) ";") "m"))

    (define (styled attribute parameters objects)
      (fn ((outer attribute))
        (each (escape parameters) (with ((attribute parameters)) (each-in-list objects)) (escape outer))))

    (define (as-black . objects) (styled foreground '(30) objects))
    (define (as-red . objects) (styled foreground '(31) objects))
    (define (as-green . objects) (styled foreground '(32) objects))
    (define (as-yellow . objects) (styled foreground '(33) objects))
    (define (as-blue . objects) (styled foreground '(34) objects))
    (define (as-magenta . objects) (styled foreground '(35) objects))
    (define (as-cyan . objects) (styled foreground '(36) objects))
    (define (as-white . objects) (styled foreground '(37) objects))
    (define (on-black . objects) (styled background '(40) objects))
    (define (on-red . objects) (styled background '(41) objects))
    (define (on-green . objects) (styled background '(42) objects))
    (define (on-yellow . objects) (styled background '(43) objects))
    (define (on-blue . objects) (styled background '(44) objects))
    (define (on-magenta . objects) (styled background '(45) objects))
    (define (on-cyan . objects) (styled background '(46) objects))
    (define (on-white . objects) (styled background '(47) objects))
    (define (as-bold . objects) (styled weight '(1) objects))
    (define (as-italic . objects) (styled slant '(3) objects))
    (define (as-underline . objects) (styled underlining '(4) objects))

    (define (in-cube red green blue) (+ 16 (* 36 red) (* 6 green) blue))
    (define (as-color red green blue . objects) (styled foreground (list 38 5 (in-cube red green blue)) objects))
    (define (on-color red green blue . objects) (styled background (list 48 5 (in-cube red green blue)) objects))
    (define (as-true-color red green blue . objects) (styled foreground (list 38 2 red green blue) objects))
    (define (on-true-color red green blue . objects) (styled background (list 48 2 red green blue) objects))))
