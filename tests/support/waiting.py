import time


def until(condition, timeout=60, *, pause=0.02):
    """Return the first true value that `condition` gives."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Waited {timeout} s in vain"
        time.sleep(pause)
    return value
