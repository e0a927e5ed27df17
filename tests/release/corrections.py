"""Where a release's answer was wrong, so that today's must differ.

For each release: a pattern for the whole line that names the difference, and why today is right.
"""

CORRECTIONS = {
    "0.1.0": {},
}
