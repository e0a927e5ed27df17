from economy.inventory import exchanges, stacks
from economy.ledger.actors import GAME_SERVER
from economy.ledger.models import Asset
from economy.ledger.rollback import Step
from marketplace.support import provenance
from tests.support import asset_server, make
from tests.support.make import ALICE, BOB, CAROL, DAVE, HAT


def life_of(asset_id):
    return provenance.life_of(Asset.objects.get(pk=asset_id))


def kinds(links):
    return [link.move.posting.kind for link in links]


def test_every_id_that_an_item_has_had_shows_its_whole_life(agent, sale):
    make.money(CAROL, 2000)
    resale = make.sale(BOB, CAROL, sale.asset_id, price=2000)
    last = asset_server.trade(CAROL, DAVE, resale.asset_id)

    for asset in Asset.objects.all():
        life = life_of(asset.pk)
        links = [*life.links, *(link for branch in life.branches for link in branch.links)]
        owners = [link.move.target_player_id for link in links if link.is_handover]
        assert owners == [ALICE, BOB, CAROL, DAVE]
        page = agent.read(f"/admin/assets/{asset.pk}/")
        assert page.index("for $10.00") < page.index("for $20.00") < page.index("to Steam's escrow")
        assert f"Now with {DAVE} asset {last}" in page


def test_parts_of_a_stack_are_followed_each_to_its_own_fate(agent):
    make.money(BOB, 2000)
    stack = make.asset(ALICE, quantity=5)
    sold = make.sale(ALICE, BOB, stack.pk, amount=2)
    make.consumed(sold.asset_id)

    fates = {(b.quantity, b.asset, *kinds(b.links)) for b in life_of(stack.pk).branches}

    assert fates == {(1, Asset.objects.get(pk=sold.asset_id), "sale"), (1, None, "sale", "consume")}
    assert f"Now with {ALICE}" in agent.read(f"/admin/assets/{stack.pk}/")


def test_a_split_and_a_merge_name_the_other_stack(agent):
    first, second = make.asset(ALICE, quantity=5), make.asset(ALICE)
    who = {"steamid": ALICE, "actor": GAME_SERVER}
    part = Asset.objects.get(posting=stacks.split(asset_id=first.pk, quantity=2, **who).posting_id)
    make.consumed(first.pk)
    stacks.combine(source_id=second.pk, target_id=part.pk, quantity=1, **who)

    assert kinds(life_of(part.pk).links) == ["grant", "split", "merge"]
    assert f"out of asset {second.pk} into asset {part.pk}" in agent.read(
        f"/admin/assets/{part.pk}/"
    )


def test_crafting_links_the_materials_and_the_result_both_ways(agent):
    material = make.asset(ALICE, quantity=2)
    make.itemdef(200, name="Crown", exchange=f"{HAT}x2")
    exchanges.exchange(steamid=ALICE, materials=[(material.pk, 2)], output=200, actor=GAME_SERVER)
    crown = Asset.objects.held_by(ALICE).get()

    assert f"Made from 2 × Hat 100 asset {material.pk}" in agent.read(f"/admin/assets/{crown.pk}/")
    assert f"Made into 1 × Crown asset {crown.pk}" in agent.read(f"/admin/assets/{material.pk}/")


def test_a_minted_copy_is_tied_to_what_it_replaces(sale):
    make.consumed(sale.asset_id)
    make.rolled_back(Step(sale.sale_id, one_sided=True))
    copy = Asset.objects.held_by(ALICE).get()

    assert kinds(life_of(copy.pk).links) == ["grant", "rollback"]
    assert [branch.asset for branch in life_of(copy.parent_id).branches] == [None, copy]


def test_a_long_life_shows_its_latest_part_and_says_so(agent, monkeypatch):
    monkeypatch.setattr(provenance, "MOST_MOVES", 2)
    stack = make.asset(ALICE, quantity=9)
    latest = [make.consumed(stack.pk) for _ in range(3)][1:]

    assert [link.move.posting_id for link in life_of(stack.pk).links] == latest
    assert "only its latest part" in agent.read(f"/admin/assets/{stack.pk}/")
