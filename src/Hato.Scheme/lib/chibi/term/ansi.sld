(define-library (chibi term ansi)
  (import (scheme base) (only (srfi 13) string-join) (hato internal terminal))
  (export
   ansi-escapes-enabled? black-escape black red-escape red green-escape green yellow-escape yellow blue-escape blue
   magenta-escape magenta cyan-escape cyan white-escape white rgb-escape rgb gray-escape gray rgb24-escape rgb24
   reset-color-escape black-background-escape black-background red-background-escape red-background
   green-background-escape green-background yellow-background-escape yellow-background blue-background-escape
   blue-background magenta-background-escape magenta-background cyan-background-escape cyan-background
   white-background-escape white-background rgb-background-escape rgb-background gray-background-escape
   gray-background rgb24-background-escape rgb24-background reset-background-color-escape bold bold-escape
   reset-bold-escape italic italic-escape reset-italic-escape underline underline-escape reset-underline-escape
   negative negative-escape reset-negative-escape strikethrough strikethrough-escape reset-strikethrough-escape)
  (include "ansi.scm"))
