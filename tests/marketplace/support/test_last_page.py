from django.urls import reverse

from marketplace.support.pages import common
from tests.support import make
from tests.support.make import ALICE
from tests.support.staff import Staff


def test_a_list_that_has_shrunk_shows_its_oldest_rows(monkeypatch):
    monkeypatch.setattr(common, "PAGE_SIZE", 2)
    oldest, second, third, _ = (make.asset(ALICE) for _ in range(4))
    make.consumed(oldest.pk)
    address = reverse("admin:player_table", args=[ALICE, "inventory"])
    viewer = Staff("viewer")

    for _ in range(2):  # reading the list backwards leaves its own order as it was
        page = viewer.get(address, {"before": second.pk}).context["page"]
        assert page == ([third, second], None)
