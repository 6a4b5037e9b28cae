(define-library (hato mime)
  (import (scheme base) (hato internal mail mime) (hato internal mail support))
  (export mime-headers->list mime-header-fold mime-ref mime-parse-content-type mime-decode-header mime-file-name
          mime-message-fold mime-message->sxml mime-text->bytevector)
  (begin
    (define (mime-headers->list . source)
      (cdr (apply read-header-block source)))

    (define (mime-header-fold step seed . options)
      (let ((block (read-header-block (optional options 0 #f)))
            (from-step (optional options 1 #f)))
        (fold (lambda (field seed) (step (car field) (cdr field) seed))
                   (if (and from-step (car block)) (from-step (car block) seed) seed)
                   (cdr block))))

    ;; A part is its fields, and then either a body or a list of parts.
    (define (mime-message-fold source step seed)
      (let walk ((parent '()) (part (read-mime-tree source)) (seed seed))
        (if (list? (cdr part))
            (fold (lambda (inner seed) (walk (car part) inner seed)) seed (cdr part))
            (step parent (car part) (cdr part) seed))))

    (define (mime-message->sxml . source)
      (let convert ((part (apply read-mime-tree source)))
        (append (list 'mime (cons '@ (map (lambda (field) (list (string->symbol (car field)) (cdr field)))
                                          (car part))))
                (if (list? (cdr part)) (map convert (cdr part)) (list (cdr part))))))))
