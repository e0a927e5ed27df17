"""Importing a catalog file exactly as its preview showed."""

from dataclasses import dataclass

from economy.base import keys
from economy.catalog import importing
from economy.ledger.rollback import PreviewOutdated
from marketplace.support.actions.base import Action, Warrant
from marketplace.support.models import CatalogUpload
from marketplace.support.roles import Permission


def token_of(report: importing.Report) -> str:
    return keys.digest(repr((report.added, report.changed, *report.labels)))[:32]


@dataclass(frozen=True, kw_only=True)
class ImportCatalog(Action):
    name = "import_catalog"
    permission = Permission.SUPERVISE

    upload_id: int
    file_name: str
    token: str  # this and the summary are of the preview that was confirmed
    summary: str

    def describe(self) -> str:
        return f"Import {self.file_name} ({self.summary})"

    def run(self, warrant: Warrant) -> list[int]:
        upload = CatalogUpload.objects.filter(pk=self.upload_id).first()
        if upload is None:
            raise PreviewOutdated
        report = importing.import_catalog(upload.files(), strict=upload.is_strict)
        if (token_of(report), report.summary) != (self.token, self.summary):
            raise PreviewOutdated
        return []
