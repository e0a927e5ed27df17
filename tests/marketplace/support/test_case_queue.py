from economy.ledger import cases
from economy.ledger.models import Case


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
