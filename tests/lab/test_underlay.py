"""IP forwarding with real packets, in the example lab of static routes."""

import pytest

from harness import SOURCE, Stream, wait_until
from harness.fabric import paths


@pytest.fixture(scope="module")
def lab(start_shared_lab, backend):
    lab = start_shared_lab(SOURCE / "etc/labs/static/static.clab.yml", backend)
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


def test_a_route_to_a_link_finds_hosts_outside_its_subnet(lab):
    lab.h1.run("ip address add 192.168.99.1/32 dev eth1")
    lab.r1.configure("ip route 192.168.99.0/24 Ethernet1/11")
    lab.r2.configure("ip route 192.168.99.0/24 10.0.0.1")
    assert lab.h2.ping("192.168.99.1", timeout=10)
    assert paths(lab.r1, "192.168.99.0/24") == {"eth11"}
    assert "192.168.99.1" in [row["address"] for row in lab.r1.show("ip arp")["neighbors"]]
    lab.r1.configure("no ip route 192.168.99.0/24 Ethernet1/11")
    assert paths(lab.r1, "192.168.99.0/24") == set()
    assert lab.r1.show("faults")["faults"] == []
