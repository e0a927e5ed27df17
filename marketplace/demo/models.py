from django.db import models

from economy.base import clock


class DemoMark(models.Model):
    """Its presence makes this a demo database, which only `serve --demo` will serve."""

    created_at = models.DateTimeField(default=clock.now)

    def __str__(self) -> str:
        return "Demo database"
