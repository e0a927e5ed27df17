"""Today's code beside the release's, each with its own tables, on one PostgreSQL."""

from contextlib import ExitStack
from functools import partial

from tests.benchmarks import figures, transfers
from tests.benchmarks.scale import World
from tests.benchmarks.stage import RELEASE, say
from tests.benchmarks.throughput import Market


def run_trades(stage, options):
    say(f"Preparing a market for today's code, and one for {RELEASE}")
    installations = install_both(stage, "trades")
    with ExitStack() as stack:
        markets = [
            Market(each, *map(stack.enter_context, (each.cursor(), each.serving())), options)
            for each in installations
        ]
        yield compare("Offers accepted", Market.accept_spread, markets, options)
        yield compare("Steam's trade calls", Market.trade, markets, options)
    transfer = partial(transfers.measure_ledger, seconds=options.seconds)
    yield compare("Ledger transfers", transfer, installations, options)
    for each in installations:
        each.command("audit_ledger")


def run_desk(stage, options):
    """A player has as much history in a small database as in a large one."""
    with ExitStack() as stack:
        worlds = [
            World(stack, each, options.postings // 10) for each in install_both(stage, "desk")
        ]
        read = partial(World.read, page="Admin's player page")
        for world in worlds:
            read(world)  # warms the workers
        rounds = take_turns(read, worlds, options)
    yield figures.compare(
        f"The desk's player page, beside {RELEASE}", *rounds, unit="ms", at_most=0.4
    )


def install_both(stage, name):
    return stage.install(name), stage.install(f"{name}_released", stage.released_code)


def take_turns(measure, sides, options):
    today, released = (partial(measure, side) for side in sides)
    return figures.interleave(options.rounds, today=today, released=released).values()


def compare(work, measure, sides, options):
    rounds = take_turns(measure, sides, options)
    return figures.compare(f"{work}, beside {RELEASE}", *rounds, unit="/s", at_least=1)
