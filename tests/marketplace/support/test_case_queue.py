from economy.ledger import cases
from economy.ledger.models import Case
from tests.support.staff import Staff, words


def worth(cents, key="1"):
    return cases.open_case(
        topic=Case.Topic.ORDER, key=key, steamid=None, summary="Look", cents_at_stake=cents
    )


def test_open_cases_are_ranked_by_value_across_pages(agent):
    values = [number * 37 % 7 * 100 for number in range(60)]
    opened = [worth(cents, str(key)) for key, cents in enumerate(values)]

    first = agent.get("/admin/cases/").context["page"]
    second = agent.get("/admin/cases/", {"before": first.older}).context["page"]

    listed = [*first.rows, *second.rows]
    assert [each.cents_at_stake for each in listed] == sorted(values, reverse=True)
    assert set(listed) == set(opened)
    assert "$6.00" in agent.read("/admin/")


def test_a_value_beyond_the_column_still_opens_its_case():
    assert worth(10**30).cents_at_stake == 2**63 - 1


def test_a_case_is_taken_by_one_agent_then_taken_over_and_handed_back():
    robin, sam, case = Staff("agent", "robin"), Staff("agent", "sam"), worth(100)
    take, hand_back = (f"/admin/actions/{name}_case/{case.pk}/" for name in ("take", "hand_back"))
    too_late = sam.open_form(take)

    robin.confirm(take)

    assert "robin has this case" in words(too_late())
    assert "robin has this case" in words(sam.send(hand_back))
    assert "robin" in sam.read("/admin/cases/")
    sam.confirm(take)
    assert f"Take case {case.pk} over from robin" in robin.read(f"/admin/cases/{case.pk}/")
    sam.confirm(hand_back)
    assert "Taken by Nobody" in robin.read(f"/admin/cases/{case.pk}/")


def test_a_closed_case_cannot_be_taken_and_a_later_note_is_not_its_closing(agent):
    case = worth(100)
    agent.confirm(f"/admin/cases/{case.pk}/", close="", reason="Settled")
    agent.confirm(f"/admin/actions/case_note/{case.pk}/", reason="Afterthought")

    assert "is closed" in words(agent.send(f"/admin/actions/take_case/{case.pk}/"))
    assert "agent: Settled" in agent.read(f"/admin/cases/{case.pk}/").partition("Closed by")[2][:20]
    assert agent.send(f"/admin/actions/reply/{case.pk}/", last_read=0).status_code == 404
