"""Waiting on conditions, so that tests are as quick as the machine and survive its load."""

import inspect
import time


def describe(condition):
    try:
        return " ".join(inspect.getsource(condition).split())
    except (OSError, TypeError):
        return repr(condition)


def wait_until(condition, what=None, timeout=60, interval=0.05):
    """Call `condition` until it returns something true, and return that.

    An AssertionError or a LookupError counts as false, so a condition may assert, or index a
    table whose row has not arrived.
    """
    __tracebackhide__ = True
    deadline = time.monotonic() + timeout
    while True:
        try:
            if last := condition():
                return last
        except (AssertionError, LookupError) as error:
            last = error
        if time.monotonic() > deadline:
            raise AssertionError(f"waited {timeout} s for {what or describe(condition)}\n"
                                 f"last result: {last!r}")
        time.sleep(interval)


def holds_for(seconds, condition, what=None, interval=0.05):
    """Assert that something does not change: there is no event to wait for."""
    __tracebackhide__ = True
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        assert condition(), f"no longer true: {what or describe(condition)}"
        time.sleep(interval)
