"""The fixtures of lab tests, and the state of every node in the report of one that fails."""

import contextlib
import os
import subprocess

import pytest

from harness import Lab, WEFT
from harness.programs import CORPUS

running_labs = []


def pytest_sessionstart():
    if os.geteuid() != 0:
        pytest.exit("lab tests make namespaces, so they need root", 1)
    if not WEFT.exists():
        pytest.exit(f"{WEFT} is missing; install Weft and set WEFT_PREFIX to its prefix", 1)


@contextlib.contextmanager
def lab_starter():
    with contextlib.ExitStack() as stack:
        def start(topology, backend=None):
            lab = stack.enter_context(Lab(topology, backend))
            running_labs.append(lab)
            stack.callback(running_labs.remove, lab)
            return lab

        yield start


@pytest.fixture
def start_lab():
    """start_lab(topology, backend=None) returns a Lab that ends with the test."""
    with lab_starter() as start:
        yield start


@pytest.fixture(scope="module")
def start_shared_lab():
    """The same for a module's own fixture. The lab ends with the module."""
    with lab_starter() as start:
        yield start


@pytest.fixture(scope="module", params=["ebpf", "software"])
def backend(request):
    """Runs a test on each back end. Shared labs of one end before those of the next begin."""
    yield request.param
    for lab in running_labs:
        if lab.backend == request.param:
            lab.close()


@pytest.fixture(scope="session")
def corpus():
    if not CORPUS.is_dir():
        pytest.skip("the public corpus is absent; set WEFT_CORPUS")
    return CORPUS


def diagnose(node):
    try:
        return node.diagnostics()
    except (OSError, subprocess.SubprocessError) as error:  # It would end the whole run.
        return f"no diagnostics: {error}"


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport():
    report = (yield).get_result()
    if report.failed:
        report.sections += [(f"{node.name} in {lab.name}", diagnose(node))
                            for lab in running_labs for node in lab.nodes.values()]
