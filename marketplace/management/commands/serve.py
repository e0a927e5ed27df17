import os
from argparse import ArgumentParser
from typing import Any

from django import db
from django.conf import settings
from django.core.management.base import BaseCommand

from marketplace.demo import database as demo_database
from marketplace.environment import CannotStart
from marketplace.local import options, serving, systemd
from marketplace.operations.doctor import checkup

_LOOPBACK = ("127.0.0.1", "localhost")


class Command(BaseCommand):
    help = "Run web, worker and beat, with embedded servers where no URL is set."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        options.add_arguments(parser)

    def handle(self, *args: Any, **chosen: Any) -> None:
        is_private = chosen["host"] in _LOOPBACK and not settings.IS_PRODUCTION
        self.is_demo = chosen["demo"]
        if chosen.get("demo_if_filled") and is_private and demo_database.is_demo():
            os.environ["TRADEPOST_DEMO"], self.is_demo = "true", True
        self.parts = sorted(set(chosen["only"] or options.ROLES))
        if self.is_demo and not is_private:
            raise CannotStart("The demo lets anyone sign in as anyone, so it serves loopback only")
        serving.serve(
            host=chosen["host"], parts=self.parts, prepare=self._prepare, announce=self._announce
        )

    def _prepare(self) -> None:
        if demo_database.is_demo() and not self.is_demo:
            raise CannotStart(
                "This database holds the demo's sample data; add --demo, or choose another "
                "with TRADEPOST_DATA_DIR or DATABASE_URL"
            )
        if self.is_demo and not demo_database.is_demo():
            if demo_database.is_empty():
                self._say("Making the sample game…")
                demo_database.fill()
            else:
                # The stand-in would hand out real accounts and free credit.
                self._say("This database has data of its own, so the demo is off.")
                os.environ["TRADEPOST_DEMO"], self.is_demo = "false", False
        db.connections.close_all()

    def _announce(self) -> None:
        if not self.is_demo and not settings.DEMO:
            checkup.warn_while_serving()
        systemd.report_ready()
        if "web" in self.parts:
            self._announce_site()
        else:
            self._say(f"Tradepost is running: {', '.join(self.parts)}")
        self._say("Ctrl-C stops it.")

    def _announce_site(self) -> None:
        self._say(f"Tradepost is running at {settings.SITE_URL}")
        if self.is_demo:
            self._say(demo_database.sign_in_help())
        else:
            self._say("  Players sign in through Steam.")
            self._say(f"  Agents sign in at {settings.SITE_URL}/admin/ (see `invite_staff`).")

    def _say(self, line: str) -> None:
        self.stdout.write(line)
        self.stdout.flush()
