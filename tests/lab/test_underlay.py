"""IP forwarding over static routes, with real packets.

          eth1 ── eth1
    h1 ─ r1           r2 ─ h2
          eth2 ── eth2
"""

import pytest

from harness import Stream, Topology, wait_until
from harness.fabric import paths


def router(here):
    there = 3 - here
    return f"""
        interface loopback0
          ip address 10.0.0.{here}/32
          ipv6 address fd00::{here}/128
        interface Ethernet1/1
          ip address 10.1.1.{here}/24
          ipv6 address fd00:1::{here}/64
        interface Ethernet1/2
          ip unnumbered loopback0
          ipv6 address use-link-local-only
        interface Ethernet1/11
          ip address 192.168.{here}.254/24
          ipv6 address fd00:a{here}::fe/64
        ip route 10.0.0.{there}/32 10.1.1.{there}
        ip route 10.0.0.{there}/32 Ethernet1/2 10.0.0.{there}
        ip route 192.168.{there}.0/24 10.0.0.{there}
        ipv6 route ::/0 fd00:1::{there}
        ipv6 route ::/0 Ethernet1/2 fe80::ff:fe00:{there}"""


@pytest.fixture(scope="module")
def lab(start_shared_lab, backend):
    topology = Topology()
    for n in (1, 2):
        topology.weft(f"r{n}", router(n))
        topology.host(f"h{n}", f"192.168.{n}.1/24", f"fd00:a{n}::1/64",
                      commands=[f"ip route add default via 192.168.{n}.254",
                                f"ip route add default via fd00:a{n}::fe"])
        topology.link(f"h{n}:eth1", f"r{n}:eth11")
    topology.link("r1:eth1", "r2:eth1")
    topology.links.append({"type": "veth", "mtu": 1500, "endpoints": [
        {"node": f"r{n}", "interface": "eth2", "mac": f"02:00:00:00:00:0{n}"} for n in (1, 2)]})
    lab = start_shared_lab(topology, backend)
    wait_for_both_paths(lab)
    return lab


def wait_for_both_paths(lab):
    for switch, target in (lab.r1, "192.168.2.0/24"), (lab.r2, "192.168.1.0/24"):
        wait_until(lambda: paths(switch, target) == {"eth1", "eth2"})
    wait_until(lambda: lab.h1.ping(lab.h2) and lab.h1.ping(lab.h2.address6))


def dropped(switch, reason):
    return next(row["count"] for row in switch.show("forwarding drops")["drops"]
                if row["reason"] == reason)


@pytest.mark.parametrize("family", ["address", "address6"])
def test_flows_share_both_links_and_survive_the_loss_of_either(lab, family):
    with Stream(lab.h1, lab.h2, getattr(lab.h2, family), flows=32) as stream:
        for device in "eth1", "eth2":
            before = lab.r1.counter(device, "tx_packets")
            wait_until(lambda: lab.r1.counter(device, "tx_packets") > before + 50)
            lab.r2.link_down(device)
            stream.wait_until_flowing(5)
            wait_until(lambda: device not in paths(lab.r1, "192.168.2.0/24"))
            lab.r2.link_up(device)
            wait_for_both_paths(lab)
    assert stream.duplicates == 0


def test_the_switches_reach_each_others_loopbacks(lab):
    assert lab.r1.ping("10.0.0.2", source="10.0.0.1", timeout=10)
    assert lab.r1.ping("fd00::2", source="fd00::1", timeout=10)


def test_the_first_packet_to_a_silent_host_arrives(lab):
    lab.h2.run("ip address add 192.168.2.77/24 dev eth1")
    with lab.h2.socket() as sink, lab.h1.socket() as source:
        sink.bind(("192.168.2.77", 0))
        sink.settimeout(30)
        source.sendto(b"first", sink.getsockname())
        assert sink.recv(100) == b"first"


def test_null0_discards_and_counts(lab):
    before = dropped(lab.r1, "discard")
    lab.r1.configure("ip route 192.168.2.1/32 Null0")
    assert not lab.h1.ping(lab.h2, timeout=0.2)
    wait_until(lambda: dropped(lab.r1, "discard") > before)
    assert lab.r1.ip("route show 192.168.2.1")[0]["type"] == "blackhole"
    lab.r1.configure("no ip route 192.168.2.1/32 Null0")
    assert lab.h1.ping(lab.h2, timeout=10)


def test_traffic_flows_again_after_fwdd_is_killed(lab):
    with Stream(lab.h1, lab.h2) as stream:
        lab.r1.crash("fwdd")
        wait_until(lambda: lab.r1.show("ip route 192.168.2.0/24")["routes"][0]["selected"])
    assert stream.duplicates == 0
    assert lab.r1.show("faults")["faults"] == []
