;;; A hash table whose entries also form a ring, in the order of their use.

(define-record-type lru-cache
  (new-cache limit size-of table size ring)
  lru-cache?
  (limit cache-limit)
  (size-of cache-size-of)
  (table cache-table)
  (size cache-size set-cache-size!)
  ;; An entry with no key. The newest is older than it, and the oldest newer.
  (ring cache-ring))

(define-record-type entry
  (new-entry key value size)
  entry?
  (key entry-key)
  (value entry-value)
  (size entry-size)
  (older entry-older set-entry-older!)
  (newer entry-newer set-entry-newer!))

(define (make-lru-cache . arguments)
  (let* ((option (keyword-lookup 'make-lru-cache arguments))
         (ring (new-entry #f #f 0)))
    (join! ring ring)
    (new-cache (option 'size-limit 100)
               (option 'compute-size (lambda (key value) 1))
               ;; Nothing is known of the keys that an unusual predicate takes for the same, so they share a hash.
               (make-hash-table (option 'equal-pred equal?) (option 'hash-func (lambda (key) 0)))
               0
               ring)))

(define (lru-ref cache key . compute)
  (let ((entry (use! cache key)))
    (cond (entry (entry-value entry))
          ((pair? compute) ((car compute) key))
          (else #f))))

(define (lru-ref! cache key . compute)
  (lru-ref cache key (lambda (key)
                       (and (pair? compute)
                            (let ((value ((car compute) key)))
                              (lru-set! cache key value)
                              value)))))

(define (lru-set! cache key value)
  (let* ((entry (new-entry key value ((cache-size-of cache) key value)))
         (replaced (use! cache key)))
    (when replaced
      (remove! cache replaced))
    ;; What could never fit must not empty the cache in trying.
    (when (<= (entry-size entry) (cache-limit cache))
      (add! cache entry)
      (do () ((<= (cache-size cache) (cache-limit cache)))
        (remove! cache (entry-newer (cache-ring cache)))))))

;;; The ring

(define (join! older newer)
  (set-entry-newer! older newer)
  (set-entry-older! newer older))

(define (unlink! entry)
  (join! (entry-older entry) (entry-newer entry)))

(define (link-as-newest! cache entry)
  (join! (entry-older (cache-ring cache)) entry)
  (join! entry (cache-ring cache)))

;;; The table

;; A key's entry, which becomes the newest, or #f.
(define (use! cache key)
  (let ((entry (hash-table-ref/default (cache-table cache) key #f)))
    (when entry
      (unlink! entry)
      (link-as-newest! cache entry))
    entry))

(define (add! cache entry)
  (hash-table-set! (cache-table cache) (entry-key entry) entry)
  (link-as-newest! cache entry)
  (set-cache-size! cache (+ (cache-size cache) (entry-size entry))))

(define (remove! cache entry)
  (hash-table-delete! (cache-table cache) (entry-key entry))
  (unlink! entry)
  (set-cache-size! cache (- (cache-size cache) (entry-size entry))))
