"""`python -m tests.release` exits 1, naming each, if anything that was released is gone."""

import sys
import tempfile
from pathlib import Path

from tests.release import breaks, releases


def main():
    today, is_broken = breaks.surface_of(releases.TODAY), False
    for version in releases.RELEASES:
        with tempfile.TemporaryDirectory() as folder:
            released = breaks.surface_of(releases.unpack(version, Path(folder) / "code"))
            found = breaks.between(released, today)
        print(f"Release {version}: {'broken' if found else 'nothing is gone'}", *found, sep="\n  ")
        is_broken |= bool(found)
    return int(is_broken)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except releases.HistoryMissing as missing:
        sys.exit(str(missing))
