require ["include", "fileinto", "variables"];
global "shared";
set "shared" "s";
set "own" "main";
if header :matches "subject" "ab* *" { include "first"; }
fileinto "after=${shared}-${own}-${1}-${global.other}";
include :once "first";
include :optional "none";
include :global "site";
include :personal "first";
fileinto "again=${shared}";
include "last";
fileinto "not-reached";
