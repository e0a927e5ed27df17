"""For how many days to keep what version 0.1.0 kept for good. 0 goes on doing so."""

from marketplace import environment

_MOST_DAYS = 36_500

NOTIFICATION_DAYS = environment.number("NOTIFICATION_DAYS", 0, most=_MOST_DAYS)
CLOSED_OFFER_DAYS = environment.number("CLOSED_OFFER_DAYS", 0, most=_MOST_DAYS)
AUDIT_RUN_DAYS = environment.number("AUDIT_RUN_DAYS", 0, most=_MOST_DAYS)
STAFF_SIGN_IN_DAYS = environment.number("STAFF_SIGN_IN_DAYS", 0, most=_MOST_DAYS)
