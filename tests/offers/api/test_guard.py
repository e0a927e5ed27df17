from tests.support import make
from tests.support.bots import content
from tests.support.make import ALICE, HAT
from tests.support.prices import establish


def test_a_bot_is_asked_nothing_and_its_unusual_purchase_is_held(bob):
    establish(5000)
    hat = make.listed(ALICE, price=1)

    bought = content(bob.post("/item/buy", id=hat.pk, price=1))

    assert bob.post("/inventory/price", ids=bought["assetId"], price=5000)["X-Error-Code"] == (
        "cannot_list"
    )
    assert bought["hold"]["usualPrice"] == 5000
    assert bob.read(f"/item/pricing/{HAT}")["pricing"]["suggested_price"] == 5000
