import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from economy.catalog import importing
from economy.catalog.models import ItemDef, TagLabel
from marketplace.support.models import CatalogUpload, LogEntry
from tests.support import make
from tests.support.make import HAT
from tests.support.staff import words


def catalog(*items):
    return json.dumps({"appid": 480, "items": [{"type": "item"} | each for each in items]}).encode()


def upload(staff, content, **fields):
    file = SimpleUploadedFile("winter.json", content)
    return staff.post("/admin/catalog/", {"file": file, **fields})


def names():
    return dict(ItemDef.objects.values_list("pk", "name"))


def test_a_file_is_previewed_and_then_imported(supervisor):
    importing.import_catalog(catalog({"itemdefid": 1, "name": "Cap"}, {"itemdefid": 3}))
    before = names()
    file = catalog({"itemdefid": 1, "name": "Wool Cap"}, {"itemdefid": 2, "price": "dear"})

    preview = upload(supervisor, file).url

    page = supervisor.read(preview)
    for fact in "New1 Changed1 Unchanged0", "left alone1", "nameCapWool Cap", "Item 2, price:":
        assert fact in page
    assert names() == before

    supervisor.confirm(preview)

    assert names() == before | {1: "Wool Cap", 2: "Item 2"}
    assert "winter.json (2 definitions: 1 added, 1 changed" in str(LogEntry.objects.get())
    assert "already holds all" in supervisor.read(upload(supervisor, file).url)
    assert CatalogUpload.objects.count() == 1


def test_several_files_are_one_upload_and_labels_alone_are_a_change(supervisor):
    files = [
        SimpleUploadedFile("packs.json", catalog({"itemdefid": 2, "type": "bundle", "bundle": 1})),
        SimpleUploadedFile("hats.json", catalog({"itemdefid": 1, "tradable": True})),
    ]
    supervisor.confirm(supervisor.post("/admin/catalog/", {"file": files, "is_strict": "on"}).url)
    assert names().keys() == {1, 2}
    assert "packs.json, hats.json (2 definitions" in str(LogEntry.objects.get())

    preview = upload(supervisor, b'{"tag_labels": [{"tag": "pool", "hidden": true}]}').url
    assert "Tag labels" in supervisor.read(preview)
    supervisor.confirm(preview)
    assert TagLabel.objects.get(tag="pool").hidden
    assert "is required" in words(supervisor.post("/admin/catalog/", {}))


def test_a_catalog_that_changed_since_the_preview_is_left_alone(supervisor):
    confirm = supervisor.open_form(upload(supervisor, catalog({"itemdefid": HAT, "name": "A"})).url)
    make.itemdef(HAT, name="B")

    assert "Something changed since the preview" in words(confirm())
    assert (names(), LogEntry.objects.count()) == ({HAT: "B"}, 0)


@pytest.mark.parametrize(
    ("content", "fields", "complaint"),
    [
        (b'{"items": [\n{]', {}, "line 2"),
        (catalog({"itemdefid": 1, "price": "dear"}), {"is_strict": "on"}, "Item 1, price:"),
    ],
)
def test_a_refused_file_says_why_and_cannot_be_forced(supervisor, content, fields, complaint):
    preview = upload(supervisor, content, **fields).url

    assert complaint in supervisor.read(preview)
    supervisor.send(preview)
    assert names() == {}


def test_an_empty_or_oversized_file_is_not_kept(supervisor, monkeypatch):
    monkeypatch.setattr(importing, "MAX_FILE_BYTES", 10)

    assert "is empty" in words(upload(supervisor, b""))
    assert "larger than" in words(upload(supervisor, b" " * 11))
    assert not CatalogUpload.objects.exists()
