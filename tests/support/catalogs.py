"""Catalog files, and what they leave in the database."""

import json

from economy.catalog import importing
from economy.catalog.models import ItemDef


def file_of(*definitions):
    return json.dumps({"appid": 480, "items": definitions}).encode()


def load(*definitions, **options):
    return importing.import_catalog(file_of(*definitions), **options)


def stored():
    return dict(ItemDef.objects.values_list("pk", "properties"))


def warnings_of(report):
    return list(map(str, report.warnings))
