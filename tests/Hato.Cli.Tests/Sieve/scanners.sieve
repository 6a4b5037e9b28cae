require ["spamtestplus", "virustest", "fileinto", "variables", "relational", "comparator-i;ascii-numeric"];
if spamtest :matches "*" { fileinto "spam=${0}"; }
if spamtest :percent :matches "*" { fileinto "percent=${0}"; }
if spamtest :value "ge" :comparator "i;ascii-numeric" "6" { fileinto "high"; }
if spamtest :count "eq" "1" { fileinto "tested"; }
if virustest :matches "*" { fileinto "virus=${0}"; }
