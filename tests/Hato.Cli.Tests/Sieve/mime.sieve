require ["mime", "foreverypart", "extracttext", "variables", "fileinto", "relational"];
if header :mime :type "content-type" "multipart" { fileinto "top"; }
if header :mime :subtype "content-type" "html" { fileinto "top-html"; }
if header :mime :anychild :contenttype "content-type" "TEXT/html" { fileinto "html"; }
if header :mime :anychild :param ["filename"] :matches "content-disposition" "*" { fileinto "file=${0}"; }
if header :mime :anychild :type :matches "content-disposition" "*" { fileinto "disposition=${0}"; }
if header :mime :anychild :count "eq" "content-type" "5" { fileinto "five"; }
if address :mime :anychild :domain :matches "sender" "*" { fileinto "domain=${0}"; }
if exists :mime :anychild ["sender", "content-disposition"] { fileinto "exists"; }
if exists :mime "sender" { fileinto "exists-at-top"; }
foreverypart {
  if header :mime :subtype :matches "content-type" "*" { set "all" "${all}-${0}"; }
  if header :mime :subtype "content-type" "plain" { extracttext :upper :first 2 "text"; fileinto "text=${text}"; }
  if header :mime :subtype "content-type" "html" { extracttext :first 6 "text"; fileinto "html=${text}"; }
  if header :mime :anychild :subtype "content-type" "html" { set "above" "${above}x"; }
}
foreverypart {
  set "count" "${count}+";
  if header :mime :type "content-type" "text" { break; }
}
fileinto "all=${all}";
fileinto "count=${count}";
fileinto "above=${above}";
