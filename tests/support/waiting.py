"""Waiting on another process."""

import time


def wait_for(condition):
    """Return as soon as the condition holds, and fail if two minutes pass first."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)
