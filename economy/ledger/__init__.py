"""Who holds what: postings, their reversal and their audit."""
