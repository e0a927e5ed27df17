"""Django's message for a wrong `Host` header names `ALLOWED_HOSTS`, which is no setting here."""

import logging

from django.conf import settings

_LONGEST_HOST = 100


class ExplainWrongHost(logging.Filter):
    def filter(self, record: logging.LogRecord) -> bool:
        headers = getattr(getattr(record, "request", None), "META", {})
        record.msg = (
            "A request's Host header was %r, but SITE_URL is %s. If it came through your proxy, "
            "have that pass the header on (nginx: proxy_set_header Host $host), or correct SITE_URL"
        )
        record.args = headers.get("HTTP_HOST", "")[:_LONGEST_HOST], settings.SITE_URL
        record.exc_info = None
        return True
