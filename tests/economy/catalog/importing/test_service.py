from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from economy.base.errors import Busy
from economy.catalog import importing
from economy.catalog.importing import checks, service
from economy.catalog.models import ItemDef
from tests.support import races
from tests.support.catalogs import file_of, load, stored

HAT = {"itemdefid": 1, "name": "Hat", "tags": "slot:head", "tradable": True, "size": 1}
CAP = {"itemdefid": 2, "name": "Cap", "tradable": True}
FEZ = {"itemdefid": 3, "name": "Fez"}


def test_importing_again_changes_only_what_differs_and_deletes_nothing():
    load(HAT, CAP, FEZ)
    before = ItemDef.objects.in_bulk()
    edited = {"itemdefid": 1, "name": "Top hat", "tags": "slot:top", "size": True}

    report = load(edited, CAP, {"itemdefid": 4})

    assert report.summary == (
        "3 definitions: 1 added, 1 changed, 1 unchanged; 1 not in the file, left alone; 0 warnings"
    )
    assert report.changed[0].fields == [
        ("name", "Hat", "Top hat"),
        ("size", 1, True),
        ("tags", "slot:head", "slot:top"),
        ("tradable", True, None),
    ]
    after = ItemDef.objects.in_bulk()
    assert (after[1].name, after[1].tags, after[1].tradable) == ("Top hat", ["slot:top"], False)
    assert [pk for pk in before if after[pk].modified_at > before[pk].modified_at] == [1]
    assert after[1].created_at == before[1].created_at


def test_a_preview_says_what_the_import_then_does_and_writes_nothing():
    load(HAT)
    before, data = stored(), file_of(HAT | {"price": "free", "size": 2}, CAP)
    preview = importing.preview_import(data)
    assert stored() == before
    assert importing.import_catalog(data) == preview


def test_an_import_that_is_stopped_leaves_nothing(monkeypatch):
    monkeypatch.setattr(service, "BATCH_SIZE", 1)

    def stop(stage, done, total):
        if (stage, done) == ("Writing", 2):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        load(HAT, CAP, FEZ, progress=stop)
    assert stored() == {}


def test_two_imports_at_once_cannot_make_a_cycle(monkeypatch):
    races.meet_before(monkeypatch, checks, "check_catalog")
    results = races.race(
        lambda: load({"itemdefid": 1, "type": "bundle", "bundle": "2"}),
        lambda: load({"itemdefid": 2, "type": "bundle", "bundle": "1"}),
    )
    assert len(stored()) == 1
    assert any(isinstance(result, Busy | importing.CatalogRefused) for result in results)


@pytest.fixture
def run(tmp_path):
    def run(data, *options):
        (tmp_path / "items.json").write_bytes(data)
        output = StringIO()
        call_command("import_itemdefs", tmp_path / "items.json", *options, stdout=output)
        return output.getvalue()

    return run


def test_a_dry_run_lists_the_changes(run):
    load(HAT)
    assert run(file_of(HAT | {"size": 2}, CAP), "--dry-run").splitlines() == [
        "Add 2 'Cap'",
        "Change 1 'Hat'",
        "    size: 1 -> 2",
        "2 definitions: 1 added, 1 changed, 0 unchanged; 0 warnings.",
        "This was a dry run: nothing was written.",
    ]
    assert list(stored()) == [1]


def test_the_command_shows_a_warning_and_strict_refuses_it(run):
    data = file_of(HAT | {"price": "free"})
    with pytest.raises(CommandError, match="Item 1, price"):
        run(data, "--strict")
    assert run(data).startswith("Warning: Item 1, price: ")


def test_a_missing_file_is_one_line(tmp_path):
    with pytest.raises(CommandError, match="No such file"):
        call_command("import_itemdefs", tmp_path / "missing.json")


def test_a_large_file_shows_progress_and_is_written_in_batches(run, django_assert_num_queries):
    data = file_of(*(HAT | {"itemdefid": number} for number in range(4000)))
    # Begin, the turn, the stored catalog, two batches and commit. Then seven for the search,
    # and the event that outdates cached pages.
    with django_assert_num_queries(14):
        output = run(data)
    assert "Reading: 2000 of 4000\n" in output and "Writing: 4000 of 4000\n" in output
    assert ItemDef.objects.count() == 4000
