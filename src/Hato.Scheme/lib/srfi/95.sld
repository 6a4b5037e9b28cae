(define-library (srfi 95)
  (import (scheme base) (only (srfi 128) <? default-comparator) (srfi 132) (hato internal optionals))
  (export sorted? merge (rename merge merge!) sort sort!)
  (begin
    (define (listed sequence)
      (cond ((vector? sequence) (vector->list sequence))
            ((string? sequence) (string->list sequence))
            ((list? sequence) sequence)
            (else (error "expected a list, a vector or a string, got" sequence))))

    (define (default<? a b) (<? default-comparator a b))

    ;; The key is taken once for each element.
    (define (keyed key items) (map (lambda (item) (cons (key item) item)) items))
    (define (by-key less?) (lambda (a b) (less? (car a) (car b))))

    (define* (sorted? sequence (less? default<?) (key #f))
      (list-sorted? less? (if key (map key (listed sequence)) (listed sequence))))

    (define* (merge left right (less? default<?) (key #f))
      (if key
          (map cdr (list-merge (by-key less?) (keyed key left) (keyed key right)))
          (list-merge less? left right)))

    (define* (sort sequence (less? default<?) (key #f))
      (cond ((and (vector? sequence) (not key)) (vector-sort less? sequence))
            ((vector? sequence) (list->vector (sort (listed sequence) less? key)))
            ((string? sequence) (list->string (sort (listed sequence) less? key)))
            (key (map cdr (list-sort (by-key less?) (keyed key (listed sequence)))))
            (else (list-sort less? (listed sequence)))))

    (define* (sort! sequence (less? default<?) (key #f))
      (let ((sorted (sort sequence less? key)))
        (cond ((vector? sequence) (vector-copy! sequence 0 sorted))
              ((string? sequence) (string-copy! sequence 0 sorted))
              (else (do ((pairs sequence (cdr pairs)) (sorted sorted (cdr sorted))) ((null? pairs))
                      (set-car! pairs (car sorted)))))
        sequence))))
