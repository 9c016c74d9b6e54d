"""The example lab of BFD: traffic leaves a silent link, and stays through every restart."""

import pytest

from harness import Stream, holds_for, wait_until
from harness.programs import SOURCE

MAIN, SPARE = "Ethernet1/1", "Ethernet1/2"
# The tests' machine may be loaded, so they allow it more than the example does.
DETECTION_SECONDS = 1
TIMERS = "bfd interval 200 min_rx 200 multiplier 5"


def sessions(switch):
    return switch.show("bfd neighbors")["sessions"]


def adjacencies(switch):
    return {adjacency["interface"] for adjacency in switch.show("isis adjacency")["adjacencies"]
            if adjacency["state"] == "up"}


def ways_to(switch, prefix):
    return {hop["interface"] for route in switch.show("ip route")["routes"]
            if route["prefix"] == prefix for hop in route["next_hops"] if hop["active"]}


def is_settled(lab):
    def watched(switch):
        return [session["detection_time_ms"] for session in sessions(switch)
                if session["verdict"] == "up" and "isisd" in session["clients"]]

    return all(watched(switch) == [DETECTION_SECONDS * 1000] * 2 for switch in lab.switches) \
        and ways_to(lab.left, "192.168.2.0/24") == ways_to(lab.right, "192.168.1.0/24") == {MAIN}


@pytest.fixture(scope="module")
def shared_lab(start_shared_lab):
    lab = start_shared_lab(SOURCE / "etc/labs/bfd/bfd.clab.yml")
    for switch in lab.switches:
        switch.configure(TIMERS)
    lab.left.configure(f"ip route 192.0.2.0/24 {MAIN} 10.1.0.2",
                       f"ip route 192.0.2.0/24 {SPARE} 10.0.0.2 200",
                       f"ip route static bfd {MAIN} 10.1.0.2")
    return lab


@pytest.fixture
def lab(shared_lab):
    wait_until(lambda: is_settled(shared_lab))
    for switch in shared_lab.switches:
        switch.cli("clear bfd statistics")
    return shared_lab


def failures(switch):
    return sum(session["failures"] for session in sessions(switch))


def test_a_silent_loss_takes_the_adjacency_and_the_static_route(lab):
    assert sorted(sessions(lab.left)[0]["clients"]) == ["fwdd", "isisd"]
    assert ways_to(lab.left, "192.0.2.0/24") == {MAIN}
    with Stream(lab.h1, lab.h2) as stream:
        lab.wire.run("ip link set eth1 nomaster")
        wait_until(lambda: adjacencies(lab.left) == adjacencies(lab.right) == {SPARE})
    # IS-IS by itself would have waited for its holding time of 30 seconds.
    assert 0 < stream.longest_gap < 5 * DETECTION_SECONDS and stream.duplicates == 0
    assert ways_to(lab.left, "192.0.2.0/24") == {SPARE}
    # The spare is unnumbered, and the route to its neighbour's address led over the lost link.
    (spare,) = lab.left.show(f"bfd neighbors interface {SPARE}")["sessions"]
    assert spare["failures"] == 0

    lab.wire.run("ip link set eth1 master br0")
    wait_until(lambda: ways_to(lab.left, "192.0.2.0/24") == {MAIN})


@pytest.mark.parametrize("daemon", ["bfdd", "isisd", "fwdd"])
def test_a_killed_daemon_fails_no_session(lab, daemon):
    with Stream(lab.h1, lab.h2) as stream:
        lab.left.crash(daemon)
        wait_until(lambda: is_settled(lab))
        holds_for(1.5 * DETECTION_SECONDS, lambda: failures(lab.right) == 0)
    assert failures(lab.left) == 0 and is_settled(lab)
    assert stream.lost == 0


def test_turning_bfd_off_is_no_failure(lab):
    with Stream(lab.h1, lab.h2) as stream:
        lab.left.configure("no feature bfd")
        wait_until(lambda: not lab.left.pid("bfdd"))
        holds_for(1.5 * DETECTION_SECONDS, lambda: adjacencies(lab.right) == {MAIN, SPARE})
    assert [session["verdict"] for session in sessions(lab.right)] == ["unknown"] * 2
    assert stream.lost == 0

    lab.left.configure(TIMERS, f"ip route static bfd {MAIN} 10.1.0.2",
                       f"interface {MAIN}-2", "isis bfd")
    wait_until(lambda: is_settled(lab))
