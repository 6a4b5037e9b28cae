;; What SRFI 146's mappings and hashmaps have in common.
(define-library (hato internal maps)
  (import (scheme base) (only (srfi 1) alist-delete any every fold) (srfi 128) (hato internal optionals)
          (hato internal trees))
  (export
   adjoin all-values any? contains? copy count-entries delete delete-all difference disjoint? empty? entries every?
   filter-entries find-entry fold-entries for-each-entry intern intersection key-comparator keys map->list map-entries
   partition-entries pop proper-submap? proper-supermap? put ref ref/default remove-entries replace same? search size
   submap? supermap? union update update/default xor empty mapping? hashmap? tree-of with-tree ordering entries->alist
   adjoin-alist unfold-entries)
  (include "maps.scm"))
