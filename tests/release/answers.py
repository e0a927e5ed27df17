"""Whether today's answers still say all that a release's did."""

import re


def differences(released, today, *, exact=True, where=""):
    """Yield a line for each. Today's may have more fields. Unless `exact`, only types count."""
    if type(released) is not type(today):
        yield f"{where} was {released!r}, and is {today!r}"
    elif isinstance(released, dict):
        for name, value in released.items():
            if name in today:
                yield from differences(value, today[name], exact=exact, where=f"{where}/{name}")
            else:
                yield f"{where}/{name} is gone"
    elif isinstance(released, list):
        if len(today) < len(released) or (exact and len(today) > len(released)):
            yield f"{where} had {len(released)} entries, and has {len(today)}: {today!r:.400}"
        else:
            for index, pair in enumerate(zip(released, today, strict=False)):
                yield from differences(*pair, exact=exact, where=f"{where}/{index}")
    elif exact and released != today:
        yield f"{where} was {released!r}, and is {today!r}"


def lost_rows(released, today):
    """Yield each stored row that is gone or altered. A table may gain rows and columns."""
    for table, rows in released.items():
        for row in rows:
            if not any(row.items() <= each.items() for each in today.get(table, [])):
                yield f"{table} has lost {row}"


def unexplained(faults, corrections):
    """The faults that match no correction, and a line for each correction that matches none."""
    matches = [(line, each) for line in faults for each in corrections if re.fullmatch(each, line)]
    explained, needed = {line for line, _ in matches}, {each for _, each in matches}
    return [line for line in faults if line not in explained] + [
        f"No answer needs the correction {each}" for each in corrections if each not in needed
    ]
