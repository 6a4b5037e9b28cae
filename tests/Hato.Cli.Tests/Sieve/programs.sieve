require ["vnd.dovecot.pipe", "vnd.dovecot.filter", "vnd.dovecot.execute", "fileinto", "variables", "enotify", "copy"];
if execute :output "out" "say" ["a b", "$HOME"] { set :encodeurl "out" "${out}"; fileinto "said=${out}"; }
if execute :input "Subject: given" :output "out" "say" { set :encodeurl "out" "${out}"; fileinto "input=${out}"; }
if execute :pipe "say" "fail" { fileinto "succeeded"; } else { fileinto "failed"; }
if filter "tag" "filtered" { fileinto "changed"; }
if header :matches "x-tag" "*" { fileinto "tag=${0}"; }
pipe :copy "tag";
execute "say";
