import pytest

from economy.catalog import odds
from tests.support import make


def test_odds_are_of_at_least_one_unit_through_every_level():
    for itemdefid in (1, 2, 3):
        make.itemdef(itemdefid)
    make.itemdef(10, type="bundle", bundle="10x0")
    make.itemdef(11, type="generator", bundle="1;10")
    make.itemdef(12, type="bundle", bundle="11x2;11")
    make.itemdef(13, type="generator", bundle="1;2x5;12x2;3x0")
    make.itemdef(14, type="generator", bundle="1;99")
    crates = [make.itemdef(pk + 10, container_contents_generator=pk) for pk in (13, 14, 99)]

    [(crate, found)] = odds.of_crates(crates).items()
    assert crate == 23
    assert [(prize.itemdef.pk, prize.chance) for prize in found.prizes] == [
        (2, pytest.approx(5 / 8)),
        (1, pytest.approx(1 / 8 + 2 / 8 * 7 / 8)),
    ]
    assert found.of_nothing == pytest.approx(2 / 8 * 1 / 8)
