require ["enotify", "vacation-seconds", "fileinto", "variables"];
if valid_notify_method ["mailto:a@example.org", "mailto:?to=b@example.org"] { fileinto "valid"; }
if valid_notify_method "xmpp:a@example.org" { fileinto "xmpp"; }
if notify_method_capability :matches "mailto:a@example.org" "Online" "*" { fileinto "online=${0}"; }
if notify_method_capability :matches "mailto:a@example.org" "other" "*" { fileinto "other"; }
set :encodeurl "text" "a b&é~";
fileinto "url=${text}";
notify :importance "1" :message "New mail" "mailto:b@example.org?cc=c@example.org&body=${text}";
vacation :seconds 600 "Away.";
