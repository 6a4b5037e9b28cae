;;; SRFI 160: homogeneous vectors. What calls a procedure for each element is left to SRFI 133.

(define kind (numeric-kind '@))

(define (@? object) (kind-holds? kind object))
(define (@vector? object) (uvector? kind object))
(define (make-@vector length . fill) (apply make-uvector kind length fill))
(define (list->@vector numbers) (pack-uvector kind numbers))
(define (@vector . numbers) (pack-uvector kind numbers))
(define (@vector-length numbers) (uvector-length kind numbers))
(define (@vector-ref numbers index) (uvector-ref kind numbers index))
(define (@vector-set! numbers index number) (uvector-set! kind numbers index number))
(define (@vector-copy numbers . range) (apply uvector-copy kind numbers range))
(define (@vector-copy! target at source . range) (apply uvector-copy! kind target at source range))

;;; Converting

(define/range (@vector->list numbers) (start end (@vector-length numbers))
  (do ((index (- end 1) (- index 1)) (items '() (cons (@vector-ref numbers index) items)))
      ((< index start) items)))

(define (reverse-@vector->list numbers . range) (reverse (apply @vector->list numbers range)))
(define (reverse-list->@vector numbers) (list->@vector (reverse numbers)))
(define (@vector->vector numbers . range) (list->vector (apply @vector->list numbers range)))
(define (vector->@vector numbers . range) (list->@vector (apply vector->list numbers range)))
(define (unpacked all) (map @vector->vector all))

(define/range (make-@vector-generator numbers) (start end (@vector-length numbers))
  (gmap (lambda (index) (@vector-ref numbers index)) (make-range-generator start end)))

(define* (write-@vector numbers (port (current-output-port))) (write (@vector-copy numbers) port))

;;; Making

(define (@vector-unfold make length . seeds) (vector->@vector (apply vector-unfold make length seeds)))
(define (@vector-unfold-right make length . seeds) (vector->@vector (apply vector-unfold-right make length seeds)))
(define (@vector-reverse-copy numbers . range) (list->@vector (apply reverse-@vector->list numbers range)))
(define (@vector-append . all) (@vector-concatenate all))

(define (@vector-concatenate all)
  (do ((whole (make-@vector (apply + (map @vector-length all))))
       (at 0 (+ at (@vector-length (car rest))))
       (rest all (cdr rest)))
      ((null? rest) whole)
    (@vector-copy! whole at (car rest))))

(define (@vector-append-subvectors . arguments)
  (do ((rest arguments (list-tail rest 3))
       (parts '() (cons (@vector-copy (car rest) (cadr rest) (list-ref rest 2)) parts)))
      ((null? rest) (@vector-concatenate (reverse parts)))))

(define (@vector-take numbers count) (@vector-copy numbers 0 count))
(define (@vector-drop numbers count) (@vector-copy numbers count))
(define (@vector-take-right numbers count) (@vector-drop numbers (- (@vector-length numbers) count)))
(define (@vector-drop-right numbers count) (@vector-take numbers (- (@vector-length numbers) count)))

(define (@vector-segment numbers size)
  (unless (and (exact-integer? size) (> size 0))
    (error "@vector-segment: expected a size above 0, got" size))
  (do ((end (@vector-length numbers))
       (at 0 (+ at size))
       (parts '() (cons (@vector-copy numbers at (min end (+ at size))) parts)))
      ((>= at end) (reverse parts))))

;;; Folding and searching

(define (@vector-empty? numbers) (= (@vector-length numbers) 0))
(define (@vector= . all) (apply vector= = (unpacked all)))
(define (@vector-fold combine seed . all) (apply vector-fold combine seed (unpacked all)))
(define (@vector-fold-right combine seed . all) (apply vector-fold-right combine seed (unpacked all)))
(define (@vector-map procedure . all) (vector->@vector (apply vector-map procedure (unpacked all))))
(define (@vector-map! procedure first . more) (@vector-copy! first 0 (apply @vector-map procedure first more)))
(define (@vector-for-each procedure . all) (apply vector-for-each procedure (unpacked all)))
(define (@vector-cumulate combine seed numbers)
  (vector->@vector (vector-cumulate combine seed (@vector->vector numbers))))
(define (@vector-count accept? . all) (apply vector-count accept? (unpacked all)))
(define (@vector-index accept? . all) (apply vector-index accept? (unpacked all)))
(define (@vector-index-right accept? . all) (apply vector-index-right accept? (unpacked all)))
(define (@vector-skip accept? . all) (apply vector-skip accept? (unpacked all)))
(define (@vector-skip-right accept? . all) (apply vector-skip-right accept? (unpacked all)))
(define (@vector-any accept? . all) (apply vector-any accept? (unpacked all)))
(define (@vector-every accept? . all) (apply vector-every accept? (unpacked all)))

(define (end-of-first accept? numbers) (or (@vector-skip accept? numbers) (@vector-length numbers)))
(define (start-of-last accept? numbers) (+ 1 (or (@vector-skip-right accept? numbers) -1)))
(define (@vector-take-while accept? numbers) (@vector-take numbers (end-of-first accept? numbers)))
(define (@vector-drop-while accept? numbers) (@vector-drop numbers (end-of-first accept? numbers)))
(define (@vector-take-while-right accept? numbers) (@vector-drop numbers (start-of-last accept? numbers)))
(define (@vector-drop-while-right accept? numbers) (@vector-take numbers (start-of-last accept? numbers)))
(define (@vector-filter keep? numbers) (list->@vector (filter keep? (@vector->list numbers))))
(define (@vector-remove drop? numbers) (list->@vector (remove drop? (@vector->list numbers))))

(define (@vector-partition accept? numbers)
  (let-values (((in out) (partition accept? (@vector->list numbers))))
    (values (list->@vector (append in out)) (length in))))

;;; Changing

(define (@vector-swap! numbers i j)
  (let ((first (@vector-ref numbers i)))
    (@vector-set! numbers i (@vector-ref numbers j))
    (@vector-set! numbers j first)))

(define/range (@vector-fill! numbers fill) (start end (@vector-length numbers))
  (@vector-copy! numbers start (make-@vector (- end start) fill)))

(define/range (@vector-reverse! numbers) (start end (@vector-length numbers))
  (@vector-reverse-copy! numbers start numbers start end))

(define (@vector-reverse-copy! target at source . range)
  (@vector-copy! target at (apply @vector-reverse-copy source range)))

(define (filling unfold)
  (lambda (make numbers start end . seeds)
    (define (shifted index . seeds) (apply make (+ start index) seeds))
    (@vector-copy! numbers start (apply unfold shifted (- end start) seeds))))

(define @vector-unfold! (filling @vector-unfold))
(define @vector-unfold-right! (filling @vector-unfold-right))

(define @vector-comparator (make-vector-comparator default-comparator @vector? @vector-length @vector-ref))
