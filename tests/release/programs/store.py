"""Has the product on the path store a database and back it up. Writes what its callers hold."""

import json
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

import stage
import time_machine


def main(output, backup):
    import story  # which needs the Django that `stage` sets up
    from callers import Callers

    callers = Callers()
    with stage.running():
        story.command("migrate")
        with time_machine.travel(datetime.now(UTC) - timedelta(days=5)) as clock:
            left_open = story.tell(callers, clock)
        story.command("backup", backup)
    held = {name: getattr(callers, name) for name in ("api_keys", "tokens", "sessions", "keyed")}
    Path(output).write_text(
        json.dumps(held | left_open | {"moment": datetime.now(UTC).timestamp()})
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
