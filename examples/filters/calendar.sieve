# Files invitations, wherever in the message the calendar part is.
require ["mime", "fileinto"];

if header :mime :anychild :contenttype "Content-Type" "text/calendar" {
  fileinto "invitations";
}
