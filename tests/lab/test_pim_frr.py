"""PIM beside FRR, whose pimd needs a guest's kernel. Debian's FRR has no IPv6 multicast.

    h1 --- plain --- frr --- tenant --- h2        `tenant` routes in a VRF, with h2 in a VLAN.
             |        |
             h4       h3

FRR is the RP of 239/8, and `tenant` that of 225/8.
"""

import pytest

from harness import Topology, wait_until
from multicast import GroupStream, mroute

RPS = {"10.0.0.3": "239.0.0.0/8", "10.0.0.2": "225.0.0.0/8"}


def add_weft(topology, name, number, host_interface, first=(), member=""):
    lines = [*first, f"ip route 0.0.0.0/0 10.{number}.3.3",
             *(f"ip pim rp-address {rp} group-list {groups}" for rp, groups in RPS.items())]
    for interface, address in [("loopback0", f"10.0.0.{number}/32"),
                               ("Ethernet1/1", f"10.{number}.3.1/24"),
                               (host_interface, f"10.{number}.0.1/24")]:
        lines += [f"interface {interface}", member, f"ip address {address}", "ip pim sparse-mode"]
    topology.weft(name, "\n".join(lines))
    topology.link(f"{name}:eth1", f"frr:eth{number}", mtu=1600)


def add_frr(topology):
    lines = ["ip forwarding", *(f"ip pim rp {rp} {groups}" for rp, groups in RPS.items())]
    for number in (1, 2):
        lines += [f"ip route {prefix} 10.{number}.3.1"
                  for prefix in (f"10.{number}.0.0/16", f"10.0.0.{number}/32")]
    for device, address in [("lo", "10.0.0.3/32"), ("eth1", "10.1.3.3/24"),
                            ("eth2", "10.2.3.3/24"), ("eth3", "10.3.0.1/24")]:
        lines += [f"interface {device}", f" ip address {address}", " ip pim"]
    topology.frr("frr", "\n".join([*lines, " ip igmp"]), guest=True)


@pytest.fixture(scope="module")
def lab(start_shared_lab):
    topology = Topology()
    add_frr(topology)
    add_weft(topology, "plain", 1, "Ethernet1/11")
    add_weft(topology, "tenant", 2, "Vlan10", member="vrf member red", first=[
        "ip igmp snooping", "vlan 10", "interface Ethernet1/11", "switchport access vlan 10",
        "vrf context red"])
    for number, end in enumerate(["plain:eth11", "tenant:eth11", "frr:eth3"], 1):
        topology.host(f"h{number}", f"10.{number}.0.10/24",
                      commands=[f"ip route add default via 10.{number}.0.1"])
        topology.link(f"h{number}:eth1", end)
    topology.host("h4", "192.168.10.4/24")
    topology.link("h4:eth1", "plain:eth12")
    lab = start_shared_lab(topology)
    wait_until(lambda: lab.plain.show("ip pim neighbor")["neighbors"]
               and lab.tenant.show("ip pim neighbor vrf red")["neighbors"])
    wait_until(lambda: lab.h1.ping(lab.h2) and lab.h3.ping(lab.h2))
    return lab


@pytest.mark.parametrize("sender, receiver, group", [
    ("h1", "h2", "239.0.0.1"), ("h2", "h1", "239.0.0.2"),
    ("h3", "h2", "225.0.0.1"), ("h1", "h3", "225.0.0.2")])
def test_either_can_be_the_rp_of_the_other(lab, sender, receiver, group):
    source = lab[sender].address
    with GroupStream(lab[sender], lab[receiver], group):
        if sender == "h3":
            wait_until(lambda: mroute(lab.tenant, group, source, "red")["on_source_tree"])
        else:
            switch, vrf = (lab.plain, "default") if sender == "h1" else (lab.tenant, "red")
            wait_until(lambda: not mroute(switch, group, source, vrf)["registering"])
        with GroupStream(lab[sender], lab[receiver], group) as stream:
            pass
    assert stream.lost == stream.duplicates == 0


@pytest.mark.parametrize("sender, receiver, group", [
    ("h1", "h3", "232.0.0.1"), ("h3", "h2", "232.0.0.2")])
def test_source_specific_trees_cross_frr(lab, sender, receiver, group):
    with GroupStream(lab[sender], lab[receiver], group, lab[sender].address) as stream:
        pass
    assert stream.lost == stream.duplicates == 0


def test_frr_is_the_underlay_rp_between_weft_and_a_linux_vtep(lab):
    lab.plain.configure("vlan 20", "vn-segment 20", "interface Ethernet1/12",
                        "switchport access vlan 20", "interface nve1", "source-interface loopback0",
                        "member vni 20 mcast-group 239.0.0.20")
    lab.h3.run("ip -batch -", input="""
        link add vxlan0 up type vxlan id 20 group 239.0.0.20 dev eth1 ttl 16 dstport 4789
        address add 192.168.10.3/24 dev vxlan0""")
    wait_until(lambda: lab.h4.ping("192.168.10.3"))
    lab.h3.run("ip neighbour flush dev vxlan0")
    lab.h4.run("ip neighbour flush dev eth1")
    wait_until(lambda: lab.h3.ping(lab.h4))
    wait_until(lambda: mroute(lab.plain, "239.0.0.20", "10.0.0.1")["to"][0] == "Ethernet1/1"
               and mroute(lab.plain, "239.0.0.20", lab.h3.address)["to"] == ["nve1"])
    assert lab.plain.cli("show nve peers").splitlines()[-1].split()[:4] == \
        ["nve1", lab.h3.address, "Up", "DP"]


def test_msdp_joins_sources_of_frrs_domain_and_the_other_way_round(lab):
    lab.frr.configure("ip pim rp 10.0.0.3 226.0.0.0/8", "ip msdp peer 10.0.0.2 source 10.0.0.3")
    lab.tenant.configure("vrf context red", "ip pim rp-address 10.0.0.2 group-list 226.0.0.0/8",
                         "ip msdp reconnect-interval 1",
                         "ip msdp peer 10.0.0.3 connect-source loopback0")
    with GroupStream(lab.h3, lab.h2, "226.0.0.1") as inward, \
            GroupStream(lab.h2, lab.h3, "226.0.0.2") as outward:
        sources = lab.tenant.show("ip msdp sa-cache vrf red")["sources"]
    assert [(row["source"], row["peer"]) for row in sources if row["group"].startswith("226")] == \
        [(lab.h3.address, "10.0.0.3"), (lab.h2.address, "")]
    assert inward.duplicates == outward.duplicates == 0


def test_nothing_that_frr_said_was_misread(lab):
    for switch, vrf in [(lab.plain, "default"), (lab.tenant, "red")]:
        (counters,) = switch.show(f"ip pim statistics vrf {vrf}")["vrfs"]
        assert not [drop for drop in counters["drops"]
                    if drop["count"] and drop["reason"].startswith(("bad", "wrong"))]
