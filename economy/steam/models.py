from django.db import models


class UsedNonce(models.Model):
    """A sign-in assertion that was accepted. Kept until it is too old to be offered again."""

    nonce = models.TextField(primary_key=True)
    issued_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.nonce


class AppearanceMark(models.Model):
    """The one row that says which state of the catalog Steam was last told to read."""

    fingerprint = models.TextField(default="")
    # Of that part of the catalog which decides what Steam's copies of inventories hold.
    contents_fingerprint = models.TextField(db_default="", default="")
    due_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.fingerprint


class ForeignApp(models.Model):
    """An app that the publisher key may not ask about. Only promos name apps, so rows are few."""

    appid = models.BigIntegerField(primary_key=True)
    refused_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"App {self.appid}"
