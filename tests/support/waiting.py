import time


def until(condition, timeout=60):
    """Return the first true value that `condition` gives."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Waited {timeout} s in vain"
        time.sleep(0.02)
    return value
