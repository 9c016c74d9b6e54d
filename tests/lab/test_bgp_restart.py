"""bgpd is killed under traffic, in fabrics with one spine, so that no second path hides a loss."""

import os
import signal

import pytest

from harness import SOURCE, Stream, evpn_fabric, wait_for_fabric, wait_until


def neighbors(switch):
    return switch.show("bgp l2vpn evpn summary")["neighbors"]


def stale_paths(switch):
    return sum(row["stale_paths"] for row in neighbors(switch))


def is_settled(switch):
    return switch.show("bgp l2vpn evpn summary")["converged"] and \
        all(row["end_of_rib_received"] and not row["stale_paths"] for row in neighbors(switch))


def crash_without_loss(lab, victim, helper):
    """weftd is held back, so that bgpd stays dead until its neighbour has noticed."""
    wait_until(lambda: all(map(is_settled, lab.weft_switches)))
    with Stream(lab.h1, lab.h2) as there, Stream(lab.h2, lab.h1) as back:
        victim.kill("weftd", signal.SIGSTOP)
        try:
            os.kill(victim.pid("bgpd"), signal.SIGKILL)
            wait_until(lambda: stale_paths(helper) > 0)
            there.wait_until_flowing()
        finally:
            victim.kill("weftd", signal.SIGCONT)
        wait_until(lambda: all(map(is_settled, lab.weft_switches)))
    assert (there.lost, there.duplicates, back.lost, back.duplicates) == (0, 0, 0, 0)


@pytest.fixture(scope="module")
def reflected(start_shared_lab):
    return wait_for_fabric(start_shared_lab(evpn_fabric()))


@pytest.fixture(scope="module")
def unnumbered(start_shared_lab):
    lab = start_shared_lab(SOURCE / "etc/labs/unnumbered/unnumbered.clab.yml")
    wait_until(lambda: lab.h1.ping(lab.h2, timeout=0.3))
    wait_until(lambda: [session["verdict"] for session in
                        lab.spine.show("bfd neighbors")["sessions"]] == ["up", "up"])
    return lab


@pytest.mark.parametrize("victim, helper", [("leaf1", "spine1"), ("spine1", "leaf1")])
def test_a_leaf_or_the_reflector_loses_no_packet(reflected, victim, helper):
    crash_without_loss(reflected, reflected[victim], reflected[helper])


@pytest.mark.parametrize("victim, helper", [("leaf1", "spine"), ("spine", "leaf1")])
def test_nor_where_unnumbered_bgp_is_the_underlay_too(unnumbered, victim, helper):
    crash_without_loss(unnumbered, unnumbered[victim], unnumbered[helper])


def test_a_port_that_goes_down_is_no_restart(unnumbered):
    lab = unnumbered
    lab.leaf1.link_down("eth1")
    wait_until(lambda: not lab.leaf2.ip("route show 10.0.1.1"))
    assert stale_paths(lab.spine) == 0
    assert neighbors(lab.spine)[0]["last_reset"] == "the port went down"
    lab.leaf1.link_up("eth1")
    wait_until(lambda: lab.h1.ping(lab.h2, timeout=0.3))
