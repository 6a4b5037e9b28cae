require ["ihave", "fileinto", "environment", "relational", "imapflags", "special-use"];
if ihave "no-such-thing" { frobnicate :well 1; } else { fileinto "lacks"; }
if ihave ["copy", "body"] { fileinto :copy "has"; }
if body :contains "alle" { fileinto "still-has"; }
if allof (ihave "nothing", frobnicated "x") { error "unreachable"; }
if anyof (not ihave "nothing", frobnicated) { fileinto "any"; }
if ihave "variables" { fileinto "variables"; }
if environment :contains "name" "" { fileinto "named"; }
if environment :count "eq" "no-such-item" "0" { fileinto "counted"; }
if specialuse_exists "\\Junk" { fileinto "has-junk"; }
if specialuse_exists "Spam" "\\Junk" { fileinto "spam-is-junk"; }
if specialuse_exists ["\\Junk", "\\Sent"] { fileinto "has-sent"; }
fileinto :specialuse "\\Sent" "no-sent";
addflag "\\Seen";
mark;
fileinto "marked";
