;; Values to call the mail libraries' procedures with, in any order.
(list #f #t 0 1 -1 70 4000000000 1e300 +nan.0 #\a 'a ':tag '() '(a) '(("a" . "b")) '((a "b") (c)) '("a" . 1)
      '((if (true) (begin (keep)))) #(1 2 3 4 5 6) #u8(255 0) list (open-output-string) (make-mail "A: b\n\nc")
      "" "a" "utf-8" "utf-16" "\x0;" "鳩\x10FFFF;" "a:b" "=?x?B?=?=" "<a <!" "<!doctype" "a@b" "%"
      "9999-12-31 23:59 -1400"
      "a/b; c*=x''%" "Content-Type: multipart/a; boundary=b\n\n--b\n--b--" "Content-Type: message/rfc822\n\n"
      From: To: Body: Subject: Headers: Attachments: Charset: Content-Type: Source: init-size: entities:)
