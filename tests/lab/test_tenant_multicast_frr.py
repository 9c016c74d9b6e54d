"""The example lab of tenant routed multicast, with FRR's pimd in a guest as the RP outside."""

import pytest

from harness import Topology, wait_until
from harness.programs import SOURCE
from multicast import HOP_LIMIT, GroupStream, hop_limits, join, mroute, mvpn_routes

VRF, GROUP = "Tenant1", "227.1.1.100"
FRR = """ip forwarding
ip pim rp 172.16.0.1 227.0.0.0/8
ip route 10.0.0.0/8 172.16.1.2
interface lo
 ip address 172.16.0.1/32
 ip pim
interface eth1
 ip address 172.16.1.1/24
 ip pim
 ip pim hello 1 30
interface eth2
 ip address 172.16.2.1/24
 ip pim
 ip igmp"""


@pytest.fixture(scope="module")
def lab(start_shared_lab):
    topology = Topology()
    for number, name in enumerate(["spine", "leaf1", "leaf2", "border"]):
        topology.weft(name, (SOURCE / f"etc/labs/tenant-multicast/{name}.conf").read_text())
        if number:
            topology.link(f"{name}:eth1", f"spine:eth{number}", mtu=9216)
    topology.frr("outside", FRR, guest=True)
    topology.link("border:eth2", "outside:eth1")
    for name, subnet, end in [("s1", "10.10.10", "leaf1:eth11"), ("r1", "10.10.20", "leaf2:eth12"),
                              ("r2", "172.16.2", "outside:eth2")]:
        topology.host(name, f"{subnet}.100/24", commands=[f"ip route add default via {subnet}.1"])
        topology.link(f"{name}:eth1", end)
    lab = start_shared_lab(topology)
    wait_until(lambda: lab.border.show(f"ip pim neighbor vrf {VRF}")["neighbors"])
    wait_until(lambda: lab.r1.ping(lab.r2) and lab.r2.ping("10.51.51.1"))
    return lab


def test_the_walk_with_the_rp_outside(lab):
    source = lab.s1.address
    with join(lab.r1, GROUP), join(lab.r2, GROUP):
        wait_until(lambda: mvpn_routes(lab.border, GROUP) == (set(), {6}))
        assert mroute(lab.leaf2, GROUP, vrf=VRF)["rpf_neighbor"] == "10.0.1.3"
        wait_until(lambda: "eth1" in lab.outside.show("ip pim join"))
        with GroupStream(lab.s1, lab.r1, GROUP), GroupStream(lab.s1, lab.r2, GROUP):
            wait_until(lambda: not mroute(lab.leaf1, GROUP, source, VRF)["registering"])
            wait_until(lambda: mvpn_routes(lab.border, GROUP) == ({7}, {5, 6}))
            assert mvpn_routes(lab.leaf1, GROUP) == ({5}, {7})
            assert mvpn_routes(lab.leaf2, GROUP) == ({6, 7}, {5})
            with GroupStream(lab.s1, lab.r1, GROUP) as inside, \
                    GroupStream(lab.s1, lab.r2, GROUP) as outside:
                assert hop_limits(lab.r1, GROUP, inside) == {HOP_LIMIT - 2}
                assert hop_limits(lab.r2, GROUP, outside) == {HOP_LIMIT - 3}
    assert inside.lost == inside.duplicates == outside.lost == outside.duplicates == 0


def test_a_source_outside_reaches_the_fabric(lab):
    group = "227.1.1.101"
    with GroupStream(lab.r2, lab.r1, group) as stream:
        wait_until(lambda: mvpn_routes(lab.border, group) == ({5}, {6, 7}))
        assert hop_limits(lab.r1, group, stream) == {HOP_LIMIT - 3}
    assert stream.lost == stream.duplicates == 0


def test_a_running_stream_outlives_the_rp(lab):
    with GroupStream(lab.s1, lab.r1, GROUP) as stream:
        lab.border.link_down("eth2")
        wait_until(lambda: mvpn_routes(lab.leaf2, GROUP) == ({7}, {5}))
    assert stream.lost == stream.duplicates == 0
