require ["regex", "fileinto", "variables"];
if header :regex "subject" ".*+ready" { fileinto "stacked"; }
if header :regex "subject" "a|ab|abc" { fileinto "longest=${0}"; }
if header :regex "subject" "(a|ab)(c|bcd)?" { fileinto "groups=${1}-${2}"; }
if header :regex "subject" "a?(ab)?" { fileinto "optional=${0}"; }
if header :regex "subject" "(4.*?)[a-z]" { fileinto "not-lazy=${1}"; }
if header :regex "subject" "caf(..) " { fileinto "bytes=${1}"; }
if header :regex "subject" "CAFÉ" { fileinto "folded"; }
if header :regex "subject" "CAFé" { fileinto "ascii-folded"; }
if header :regex :comparator "i;octet" "subject" "ABCD" { fileinto "octet"; }
if header :regex "subject" "caf[[:alpha:]]" { fileinto "alpha"; }
if header :regex "subject" "ab{,2}c{1}{1})?" { fileinto "bounds"; }
if header :regex "subject" "[[.a.]][[=b=]][]c-]" { fileinto "brackets"; }
if header :regex "x-n" "thr(e)\\1" { fileinto "back"; }
