import gzip
import re

import pytest

from marketplace.environment import FILES_DIR

THEME = (FILES_DIR / "static/site/theme.css").read_bytes()
GZIP = {"Accept-Encoding": "gzip, br"}


@pytest.fixture
def address(client):
    return re.search(r"/static/site/theme\.[0-9a-f]{12}\.css", client.get("/").text)[0]


def test_a_hashed_file_is_compressed_and_kept_for_a_year(client, address):
    reply = client.get(address, headers=GZIP)

    assert gzip.decompress(reply.content) == THEME
    assert reply["Cache-Control"] == "public, max-age=31536000, immutable"
    assert reply["Vary"] == "Accept-Encoding"
    assert reply["Content-Type"].startswith("text/css")
    assert int(reply["Content-Length"]) == len(reply.content) < len(THEME) / 2


@pytest.mark.parametrize("accepted", ["", "identity", "gzip;q=0"])
def test_a_caller_that_takes_no_gzip_gets_the_file_itself(client, address, accepted):
    assert client.get(address, headers={"Accept-Encoding": accepted}).getvalue() == THEME


@pytest.mark.parametrize("name", ["theme.css", "theme.0123456789ab.css"])
def test_a_plain_or_outdated_name_works_but_is_not_kept(client, name):
    reply = client.get(f"/static/site/{name}")

    assert reply.getvalue() == THEME
    assert "immutable" not in reply["Cache-Control"]


@pytest.mark.parametrize("name", ["none.0123456789ab.css", "../../manage.0123456789ab.py"])
def test_a_hash_opens_no_other_file(client, name):
    assert client.get(f"/static/site/{name}", headers=GZIP).status_code == 404


@pytest.mark.parametrize("path", ["/", "/store/", "/admin/login/"])
def test_pages_are_compressed(client, path):
    reply = client.get(path, headers=GZIP)

    assert reply["Content-Encoding"] == "gzip"
    assert b"</html>" in gzip.decompress(reply.content)
