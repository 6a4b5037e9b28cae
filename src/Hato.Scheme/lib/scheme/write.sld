(define-library (scheme write)
  (import (hato internal core))
  (export
   display write write-shared write-simple))
