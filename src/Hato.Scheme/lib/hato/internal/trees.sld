;; Persistent AVL trees of keys and values. The empty one is #f.
(define-library (hato internal trees)
  (import (scheme base))
  (export
   node-key node-value node-left node-right tree-size tree-find tree-put tree-delete tree-fold tree-fold-right
   tree-first tree-last tree-join tree-split)
  (include "trees.scm"))
