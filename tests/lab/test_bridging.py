"""Learning, ageing and restarts in an EVPN fabric, with real hosts.

    h1, h3 - leaf1 - spine1 - leaf2 - h2
"""

import pytest

from harness import Stream, evpn_fabric, holds_for, wait_for_fabric, wait_until

H1, H3 = "0200.0000.0a01", "0200.0000.0a03"


@pytest.fixture(scope="module")
def lab(start_shared_lab, backend):
    topology = evpn_fabric()
    topology["leaf1"].add_config("interface Ethernet1/12\n switchport access vlan 10")
    topology.host("h3", "192.168.10.3/24", mac="02:00:00:00:0a:03",
                  commands=["sysctl net.ipv6.conf.eth1.disable_ipv6=1"])
    topology.link("h3:eth1", "leaf1:eth12")
    return wait_for_fabric(start_shared_lab(topology, backend))


def macs(switch):
    return {row["mac"]: row["vtep"] or row["interface"]
            for row in switch.show("mac address-table")["macs"]}


def test_a_silent_host_ages_everywhere_and_a_busy_one_stays(lab):
    wait_until(lambda: lab.h3.ping(lab.h2) and macs(lab.leaf2)[H3] == "10.0.1.1")
    with Stream(lab.h1, lab.h2) as stream, lab.h3.capture("eth1", "udp", "in") as bystander:
        lab.leaf1.configure("mac address-table aging-time 2")
        wait_until(lambda: H3 not in macs(lab.leaf1) and H3 not in macs(lab.leaf2))
        holds_for(3, lambda: macs(lab.leaf2)[H1] == "10.0.1.1")
        lab.leaf1.configure("no mac address-table aging-time")
    assert (stream.lost, stream.duplicates, bystander.count("udp")) == (0, 0, 0)


def test_floods_cross_the_fabric_only_with_ingress_replication(lab):
    def finds(asker, target):
        asker.run("ip neighbour flush all")
        return asker.ping(target, timeout=0.3)

    def flood_peers(switch):
        return switch.show("nve vni")["vnis"][0]["flood_peers"]

    line = "ingress-replication protocol bgp"
    lab.leaf1.configure("interface nve1", "member vni 10010", f"no {line}")
    wait_until(lambda: flood_peers(lab.leaf1) == flood_peers(lab.leaf2) == [])
    assert "n/a" in lab.leaf1.cli("show nve vni")
    assert not finds(lab.h1, lab.h2) and not finds(lab.h2, lab.h1)
    lab.leaf1.configure("interface nve1", f"global {line}")
    wait_until(lambda: finds(lab.h1, lab.h2) and finds(lab.h2, lab.h1))


def test_a_port_that_changes_vlan_is_cut_off_and_its_macs_go(lab):
    wait_until(lambda: lab.h3.ping(lab.h2) and macs(lab.leaf1)[H3] == "Ethernet1/12")
    lab.leaf1.configure("vlan 20", "interface Ethernet1/12", "switchport access vlan 20")
    wait_until(lambda: H3 not in macs(lab.leaf2))
    assert not lab.h3.ping(lab.h1, timeout=0.3) and not lab.h3.ping(lab.h2, timeout=0.3)
    lab.leaf1.configure("interface Ethernet1/12", "switchport access vlan 10", "no vlan 20")
    wait_until(lambda: lab.h3.ping(lab.h2))


@pytest.mark.parametrize("victim", ["leaf1", "spine1"])
def test_sessions_outlive_fwdd_and_with_ebpf_so_does_traffic(lab, victim):
    def bgp_age():
        (neighbor,) = lab.leaf1.show("bgp l2vpn evpn summary")["neighbors"]
        assert neighbor["state"] == "established"
        return neighbor["state_seconds"]

    age = wait_until(lambda: bgp_age() > 1 and bgp_age())
    with Stream(lab.h1, lab.h2) as out, Stream(lab.h2, lab.h1) as back:
        lab[victim].crash("fwdd")
        wait_until(lambda: lab[victim].show("forwarding tables")["tables"][0]["used"] > 0)
        wait_until(lambda: H1 in macs(lab.leaf1) and H1 in macs(lab.leaf2))
    assert bgp_age() >= age
    assert out.duplicates == back.duplicates == 0
    if lab.backend == "ebpf":
        assert out.lost == back.lost == 0
