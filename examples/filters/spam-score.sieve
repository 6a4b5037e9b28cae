# Files by the score that SpamAssassin or Rspamd has given, and tags what is doubtful.
require ["spamtestplus", "relational", "comparator-i;ascii-numeric", "fileinto", "editheader", "variables"];

if spamtest :percent :value "ge" :comparator "i;ascii-numeric" "100" {
  fileinto "Junk";
} elsif allof (spamtest :percent :value "ge" :comparator "i;ascii-numeric" "60", header :matches "subject" "*") {
  deleteheader "Subject";
  addheader :last "Subject" "[Spam?] ${1}";
}
