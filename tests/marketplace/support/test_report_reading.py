from economy.store import tasks
from marketplace.operations.metrics import StateCollector
from tests.support import store


def age():
    gauges = {each.name: each.samples[0].value for each in StateCollector().collect()}
    return gauges["tradepost_report_age_seconds"]


def test_the_desk_and_the_metrics_show_the_last_good_read(agent, steam):
    assert ("Steam's reports" in agent.read("/admin/"), age()) == (False, 0)
    store.topped_up(steam)
    assert ("reports Not read yet" in agent.read("/admin/"), age()) == (True, float("inf"))
    tasks.read_reports()
    assert "reports On time" in agent.read("/admin/")

    with store.later(hours=1):
        steam.fail("GetReport", times=3)  # one report of the three
        tasks.read_reports()

        assert "reports Overdue" in agent.read("/admin/")
        assert 3600 <= age() < 3660
