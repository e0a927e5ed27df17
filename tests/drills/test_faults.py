import pytest

from tests.drills.faults import drill


def test_nothing_is_lost_or_doubled_while_every_part_is_killed(install, is_long):
    operations, kills = (20_000, 25) if is_long else (600, 5)
    installation = install(**drill.SETTINGS)

    report = drill.run_with_kills(installation, operations=operations, kills=kills, seed=1)

    print(report)
    assert report.findings == []
    assert set(report.successes) == drill.EVERY_SUCCESS
    assert report.counts["done"] > operations * 0.7
    assert report.counts["requests without an answer"] > 0


@pytest.mark.usefixtures("_only_in_drills_and_ci")
@pytest.mark.parametrize(
    ("sabotage", "plots", "symptom"),
    [
        ("no_player_locks", ["rush"], "was sold"),
        ("no_idempotency", ["craft", "trade_on_steam"], "was done, and is there 2 times"),
    ],
)
def test_the_drill_fails_without_a_guard(install, sabotage, plots, symptom):
    settings = f"tests.drills.faults.sabotage.{sabotage}"
    installation = install(**drill.SETTINGS | {"DJANGO_SETTINGS_MODULE": settings})

    report = drill.run_with_kills(installation, operations=120, kills=0, seed=1, plots=plots)

    print(f"\n{len(report.findings)} findings, such as: {report.findings[:1]}")
    assert any(symptom in each for each in report.findings), report.findings
