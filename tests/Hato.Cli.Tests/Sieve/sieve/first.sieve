require ["include", "fileinto", "variables"];
global "shared";
fileinto "first=${shared}-${own}-${1}";
set "own" "first";
set "shared" "${shared}f";
set "global.other" "o";
include :once "first";
if header :matches "from" "*" { return; }
fileinto "not-reached";
