"""Loads item definitions from files: bytes, then JSON, then entries, then clean properties."""

from economy.catalog.importing.decoding import MAX_FILE_BYTES
from economy.catalog.importing.files import File
from economy.catalog.importing.reports import CatalogRefused, Change, FieldChange, Problem, Report
from economy.catalog.importing.service import Progress, import_catalog, preview_import

__all__ = [
    "MAX_FILE_BYTES",
    "CatalogRefused",
    "Change",
    "FieldChange",
    "File",
    "Problem",
    "Progress",
    "Report",
    "import_catalog",
    "preview_import",
]
