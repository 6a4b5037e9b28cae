(define-library (hato html-parser)
  (import (scheme base) (scheme write)
          (hato internal mail html) (hato internal mail keywords) (hato internal mail support))
  (export make-html-parser html->sxml html-strip sxml->html sxml-display-as-html html-escape
          start: end: text: comment: decl: process: entities:)
  (include "html-parser.scm"))
