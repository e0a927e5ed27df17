"""The options of `serve`. Settings depend on some, so they are read before Django starts."""

import argparse
import os

ROLES = ("web", "worker", "beat")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", help="default: PORT, or 8000")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
    parser.add_argument("--demo", action="store_true", help="a sample game and a Steam stand-in")
    # For bare `tradepost` on an outside database, which it never fills.
    parser.add_argument("--demo-if-filled", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument(
        "--only", choices=ROLES, action="append", help="run this part alone; may be repeated"
    )


def export(arguments: list[str]) -> None:
    """Through the environment, they also reach the processes that `serve` starts."""
    parser = argparse.ArgumentParser(prog="tradepost serve", add_help=False)
    add_arguments(parser)
    options, _ = parser.parse_known_args(arguments)
    os.environ["TRADEPOST_DEMO"] = str(options.demo)
    if options.port is not None:
        os.environ["PORT"] = options.port
