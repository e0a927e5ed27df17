from urllib.parse import urlsplit
from urllib.robotparser import RobotFileParser
from xml.etree import ElementTree

from marketplace.site.crawlers import sitemaps
from tests.support import make
from tests.support.make import HAT


def test_robots_lead_to_every_market_item_and_no_other(client, settings, monkeypatch):
    monkeypatch.setattr(sitemaps.Items, "limit", 2)
    for itemdefid in 1, 2, 3:
        make.itemdef(itemdefid)
    make.itemdef(4, hidden=True)

    def addresses(url):
        document = client.get(urlsplit(url)._replace(scheme="", netloc="").geturl()).content
        return [each.text for each in ElementTree.fromstring(document).findall(".//{*}loc")]

    robots = RobotFileParser()
    robots.parse(client.get("/robots.txt").text.splitlines())
    found = [page for part in addresses(robots.site_maps()[0]) for page in addresses(part)]

    paths = ["/", "/store/", "/market/1", "/market/2", "/market/3"]
    assert found == [settings.SITE_URL + path for path in paths]
    assert all(robots.can_fetch("*", page) for page in found)
    assert not robots.can_fetch("*", "/my/wallet/")


def test_a_link_to_an_item_has_a_preview(stranger, settings):
    make.itemdef(name='The "Hat"', description="[b]Warm[/b] & <dry>\nin rain", icon_url="/hat.png")

    page = stranger.open(f"/market/{HAT}", range="1Y")

    told = {each["property"]: each["content"] for _, each in page.elements if "property" in each}
    assert told == {
        "og:type": "website",
        "og:site_name": "Tradepost",
        "og:title": 'The "Hat"',
        "og:description": "Warm & <dry> in rain",
        "og:url": f"{settings.SITE_URL}/market/{HAT}",
        "og:image": f"{settings.SITE_URL}/hat.png",
    }
