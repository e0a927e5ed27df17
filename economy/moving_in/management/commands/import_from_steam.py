import json
import re
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from economy.base.commands import ServiceCommand
from economy.base.parsing import parse_steamid
from economy.catalog.management import reporting
from economy.inventory_client import InventoryClient
from economy.moving_in import inventories, source
from economy.steam.web_api import CallRefused, SteamError, SteamRefused

_KEY_REFUSED = (401, 403)


class Command(ServiceCommand):
    help = (
        "Copy the catalog and these players' inventories from the Inventory Service at"
        " STEAM_API_URL, with STEAM_PUBLISHER_KEY. Running it again doubles nothing."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("steamids", nargs="*", metavar="STEAMID")
        parser.add_argument("--players", type=Path, metavar="FILE", help="a Steam id on each line")
        parser.add_argument("--skip-catalog", action="store_true", help="copy inventories only")
        parser.add_argument(
            "--resume", action="store_true", help="pass over players who have copied items"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        steamids = [parse_steamid(each, f"The Steam id {each!r}") for each in options["steamids"]]
        if options["players"]:
            steamids += _read_steamids(options["players"])
        steamids = list(dict.fromkeys(steamids))
        client = source.connect()
        if not options["skip_catalog"]:
            report = source.copy_catalog(client, reporting.progress_of(self))
            reporting.show_report(self, report, with_changes=False)
        incomplete = 0
        for number, steamid in enumerate(steamids, start=1):
            label = f"[{number}/{len(steamids)}] {steamid}"
            if options["resume"] and inventories.has_been_copied(steamid):
                self.stdout.write(f"{label}: passed over")
            elif not self._copy_whole(client, steamid, label):
                incomplete += 1
            self.stdout.flush()
        if incomplete:
            raise CommandError(f"{incomplete} of {len(steamids)} inventories are not whole")

    def _copy_whole(self, client: InventoryClient, steamid: int, label: str) -> bool:
        try:
            copied = inventories.copy_inventory(client, steamid)
        except SteamError as error:
            if not _concerns_one_player(error):
                raise CommandError(f"{label}: {error}. Go on later with --resume") from None
            self.stdout.write(f"{label}: {error}", self.style.WARNING)
            return False
        self.stdout.write(f"{label}: {copied.new} copied, {copied.already_here} already here")
        for reason in copied.left_behind:
            self.stdout.write(f"    Left behind: {reason}", self.style.WARNING)
        return not copied.left_behind


def _concerns_one_player(error: SteamError) -> bool:
    """An outage or a refused key would fail everyone, and Valve throttles an address for 403s."""
    is_key_refused = isinstance(error, CallRefused) and error.status in _KEY_REFUSED
    return isinstance(error, SteamRefused) and not is_key_refused


def _read_steamids(file: Path) -> list[int]:
    try:
        data = file.read_bytes()
    except OSError as error:
        raise CommandError(f"Cannot read {file}: {error.strerror}") from None
    lines = data.decode(json.detect_encoding(data), errors="replace").splitlines()
    return [
        parse_steamid(word, f"{file}, line {number}: the Steam id {word[:40]!r}")
        for number, line in enumerate(lines, start=1)
        for word in re.findall(r"[^\s,;\"']+", line.partition("#")[0])
    ]
