import pytest
from django.contrib.auth.models import Group, Permission, User

from tests.support import make, races
from tests.support.make import ALICE
from tests.support.staff import Staff, words


def changing(staff):
    return f"/admin/actions/change_staff/{staff.user.pk}/"


@pytest.mark.parametrize("power", ["superuser", "own permissions", "another group"])
def test_a_viewer_keeps_no_power_that_they_had(power):
    boss, demoted = Staff("superuser"), Staff(power, "demoted")
    everything = Permission.objects.filter(content_type__app_label="support")
    if power == "own permissions":
        demoted.user.user_permissions.set(everything)
    if power == "another group":
        Group.objects.create(name="leads").permissions.set(everything)
        demoted.user.groups.set(Group.objects.filter(name="leads"))
    make.money(ALICE, 1)
    mint = demoted.open_form(f"/admin/actions/adjust/{ALICE}/")

    boss.confirm(changing(demoted), role="viewer", is_active="on")

    assert (mint(amount="5", currency=1).status_code, make.wallet(ALICE)) == (403, 1)
    assert demoted.get("/admin/staff/").status_code == 403
    assert "demoted viewer" in boss.read("/admin/staff/")


def test_a_superuser_can_be_switched_off_as_they_are_but_none_can_be_made(agent):
    boss, other = Staff("superuser"), Staff("superuser", "other")
    assert 'value="superuser" selected' in boss.get(changing(other)).text

    boss.confirm(changing(other), role="superuser")
    boss.send(changing(agent), role="superuser", is_active="on")

    superusers = User.objects.filter(is_superuser=True)
    assert set(superusers.values_list("username", "is_active")) == {
        ("superuser", True),
        ("other", False),
    }


def test_one_superuser_always_remains(monkeypatch):
    first, second = Staff("superuser"), Staff("superuser", "second")
    races.meet_before(monkeypatch, User, "save")

    responses = races.race(
        lambda: first.send(changing(second), role="viewer", is_active="on"),
        lambda: second.send(changing(first), role="viewer", is_active="on"),
    )

    assert User.objects.filter(is_superuser=True).count() == 1
    assert sum("leave no superuser" in words(each) for each in responses) == 1
