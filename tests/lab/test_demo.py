"""The demo, and the example lab as it is installed."""

import os

from harness import PREFIX, SOURCE, WEFT, run, wait_for_fabric


def test_the_demo_shows_the_fabric_and_goes_down():
    name = f"demo-{os.getpid()}"
    environment = {**os.environ, "WEFT_PREFIX": str(PREFIX), "WEFT_LAB": name}
    try:
        tour = run(SOURCE / "demo", env=environment, timeout=300).stdout
        shell = run(SOURCE / "demo", "shell", "leaf1", input="show nve peers\n", env=environment)
    finally:
        run(SOURCE / "demo", "down", env=environment)
    assert tour.count("3 packets transmitted, 3 received") == 3
    assert "nve1(10.0.1.3)" in tour and "./demo down" in tour
    assert "10.0.1.2" in shell.stdout
    assert run(WEFT, "lab", "status", "--name", name, check=False).returncode == 1


def test_the_installed_example_runs(start_lab):
    wait_for_fabric(start_lab(PREFIX / "share/weft/labs/evpn/evpn.clab.yml"))
