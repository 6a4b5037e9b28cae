require ["editheader", "fileinto", "variables", "index", "relational", "regex"];
addheader "X-N" "zero";
addheader :last "X-N" "fünf";
if header :index 1 :matches "x-n" "*" { fileinto "first=${0}"; }
if header :index 1 :last :matches "x-n" "*" { fileinto "last=${0}"; }
deleteheader :index 2 "x-n";
deleteheader :index 1 :is "x-n" "two";
deleteheader :index 2 :last :contains "x-n" "HRE";
if header :index 2 :matches "x-n" "*" { fileinto "second=${0}"; }
if header :count "eq" "x-n" "3" { fileinto "three-left"; }
deleteheader :matches "X-N" ["z*", "*o"];
if header :matches "x-n" "*" { fileinto "left=${0}"; }
set "name" "Received";
deleteheader "${name}";
deleteheader "Subject";
if exists "received" { fileinto "protected"; }
if not exists "subject" { fileinto "deleted"; }
