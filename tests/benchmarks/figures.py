"""Rounds of measurements, and the table row that they make."""

from statistics import median
from typing import NamedTuple


class Round(NamedTuple):
    """`figure` is what is compared: a rate, a latency or a duration."""

    figure: float
    p99_ms: float | None = None


def p99_ms(seconds):
    return sorted(seconds)[int(len(seconds) * 0.99)] * 1000


def rate(latencies, elapsed):
    return Round(len(latencies) / elapsed, p99_ms(latencies))


def latency(latencies):
    return Round(median(latencies) * 1000, p99_ms(latencies))


def interleave(rounds, **measures):
    """Take each measure in turn, so that a slow spell of the machine falls on all of them."""
    results = {name: [] for name in measures}
    for _ in range(rounds):
        for name, measure in measures.items():
            results[name].append(measure())
    return results


def spread(values):
    def short(value):
        return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"

    return f"{short(median(values))} ({short(min(values))} to {short(max(values))})"


def compare(work, ours, beside, *, unit, at_least=None, at_most=None):
    """The ratio is taken within each round."""
    ratios = [a.figure / b.figure for a, b in zip(ours, beside, strict=True)]
    is_met = median(ratios) >= at_least if at_least else median(ratios) <= at_most
    tails = [each.p99_ms for each in ours if each.p99_ms is not None]
    return row(
        work,
        f"{spread([each.figure for each in ours])} {unit}",
        f"{median(tails):,.1f} ms" if tails else "",
        f"{spread([each.figure for each in beside])} {unit}",
        spread(ratios),
        f"≥ {at_least}" if at_least else f"≤ {at_most}",
        is_met,
    )


def row(*cells):
    *figures, is_met = cells
    return f"| {' | '.join(figures)} | {'yes' if is_met else '**no**'} |"
