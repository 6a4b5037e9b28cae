(define-record-type node (make-node key value left right height size) #f
  (key node-key)
  (value node-value)
  (left node-left)
  (right node-right)
  (height node-height)
  (size node-size))

(define (height tree) (if tree (node-height tree) 0))
(define (tree-size tree) (if tree (node-size tree) 0))

(define (branch key value left right)
  (make-node key value left right (+ 1 (max (height left) (height right))) (+ 1 (tree-size left) (tree-size right))))

(define (with-children node left right) (branch (node-key node) (node-value node) left right))

;; For children whose heights differ by two at most.
(define (balanced key value left right)
  (cond ((> (height left) (+ (height right) 1))
         (let ((outer (node-left left)) (inner (node-right left)))
           (if (>= (height outer) (height inner))
               (with-children left outer (branch key value inner right))
               (with-children inner
                              (with-children left outer (node-left inner))
                              (branch key value (node-right inner) right)))))
        ((> (height right) (+ (height left) 1))
         (let ((outer (node-right right)) (inner (node-left right)))
           (if (>= (height outer) (height inner))
               (with-children right (branch key value left inner) outer)
               (with-children inner
                              (branch key value left (node-left inner))
                              (with-children right (node-right inner) outer)))))
        (else (branch key value left right))))

(define (rebalanced node left right) (balanced (node-key node) (node-value node) left right))

;; For children of any heights.
(define (tree-join left key value right)
  (cond ((> (height left) (+ (height right) 1))
         (rebalanced left (node-left left) (tree-join (node-right left) key value right)))
        ((> (height right) (+ (height left) 1))
         (rebalanced right (tree-join left key value (node-left right)) (node-right right)))
        (else (branch key value left right))))

(define (tree-find less? tree key)
  (cond ((not tree) #f)
        ((less? key (node-key tree)) (tree-find less? (node-left tree) key))
        ((less? (node-key tree) key) (tree-find less? (node-right tree) key))
        (else tree)))

(define (tree-put less? tree key value)
  (cond ((not tree) (branch key value #f #f))
        ((less? key (node-key tree)) (rebalanced tree (tree-put less? (node-left tree) key value) (node-right tree)))
        ((less? (node-key tree) key) (rebalanced tree (node-left tree) (tree-put less? (node-right tree) key value)))
        (else (branch key value (node-left tree) (node-right tree)))))

(define (tree-delete less? tree key)
  (cond ((not tree) #f)
        ((less? key (node-key tree)) (rebalanced tree (tree-delete less? (node-left tree) key) (node-right tree)))
        ((less? (node-key tree) key) (rebalanced tree (node-left tree) (tree-delete less? (node-right tree) key)))
        ((tree-first (node-right tree))
         => (lambda (next) (rebalanced next (node-left tree) (tree-delete less? (node-right tree) (node-key next)))))
        (else (node-left tree))))

;; The tree of the lesser keys, the node of the key itself or #f, and the tree of the greater ones.
(define (tree-split less? tree key)
  (cond ((not tree) (values #f #f #f))
        ((less? key (node-key tree))
         (let-values (((below same above) (tree-split less? (node-left tree) key)))
           (values below same (tree-join above (node-key tree) (node-value tree) (node-right tree)))))
        ((less? (node-key tree) key)
         (let-values (((below same above) (tree-split less? (node-right tree) key)))
           (values (tree-join (node-left tree) (node-key tree) (node-value tree) below) same above)))
        (else (values (node-left tree) tree (node-right tree)))))

(define (tree-first tree) (and tree (or (tree-first (node-left tree)) tree)))
(define (tree-last tree) (and tree (or (tree-last (node-right tree)) tree)))

(define (folding before after)
  (lambda (combine seed tree)
    (let walk ((tree tree) (seed seed))
      (if tree (walk (after tree) (combine (node-key tree) (node-value tree) (walk (before tree) seed))) seed))))

(define tree-fold (folding node-left node-right))
(define tree-fold-right (folding node-right node-left))
