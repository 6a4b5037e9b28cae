(import (scheme base) (check) (support) (hato base64) (hato mime)
        (only (chibi base64) base64-decode-bytevector base64-encode-bytevector))

(check (map base64-encode-string '("" "h" "ha" "hat" "hato" "鳩")) '("" "aA==" "aGE=" "aGF0" "aGF0bw==" "6bOp"))
(check (map base64-decode-string '("" "aA==" "aGE=" "aGF0" "aGF0bw==" "6bOp")) '("" "h" "ha" "hat" "hato" "鳩"))
(check (map base64-decode-string '("aG\r\nF0 bw" "aGE" "Pz8_Pj4-")) '("hato" "ha" "???>>>"))
(check (base64-encode-string (bytevector 255 0 128)) "/wCA")

;; Bytes that are not UTF-8 survive as a string, and so do those of the characters that stand in for them.
(check (base64-encode-string (base64-decode-string "/wCA6bP0j76A")) "/wCA6bP0j76A")

(check (printed (lambda () (base64-encode (open-input-string (make-string 60 #\x0)))))
       (lines (make-string 76 #\A) "AAAA"))
(check (let ((out (open-output-bytevector)))
         (base64-decode (open-input-bytevector (string->utf8 "/wCA\n")) out)
         (get-output-bytevector out))
       (bytevector 255 0 128))
(check (parameterize ((current-input-port (open-input-string "aGF0bw=="))) (printed base64-decode)) "hato")

(check (base64-encode-header "utf-8" "鳩") "=?utf-8?B?6bOp?=")
(check (base64-encode-header "utf-8" "鳩鳩鳩" 4 24 "\n") "=?utf-8?B?6bOp6bOp?=\n =?utf-8?B?6bOp?=")
(check (mime-decode-header (base64-encode-header "shift_jis" (make-string 50 #\鳩))) (make-string 50 #\鳩))
(check-failure (base64-encode-header "iso-8859-1" "鳩") "cannot hold")
(check-failure (base64-encode-header "klingon" "a") "unknown charset")
(check-failure (base64-encode-string 5) "expected a string")

(check (base64-decode-bytevector (base64-encode-bytevector (bytevector 255 0 128))) (bytevector 255 0 128))

(check-report)
