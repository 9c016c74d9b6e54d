"""Routing in VRFs between real hosts, in the example lab of etc/labs/tenants."""

import os
import re

import pytest

from harness import Stream, Topology, wait_until
from harness.programs import SOURCE
from harness.stream import transfer

FAR_HOST = ("10.1.2.10", "fd00:1:2::10")  # Both red2 and blue2.
SERVER = ("198.51.100.10", "2001:db8:50::10")
families = pytest.mark.parametrize("family", [0, 1], ids=["ipv4", "ipv6"])


def wait_for_hosts(lab):
    for host, addresses in (lab.red1, FAR_HOST + SERVER), (lab.blue1, FAR_HOST):
        for address in addresses:
            wait_until(lambda: host.ping(address, timeout=0.3), f"{host} to reach {address}")
    return lab


@pytest.fixture(scope="module")
def lab(start_shared_lab, backend):
    return wait_for_hosts(start_shared_lab(SOURCE / "etc/labs/tenants/tenants.clab.yml", backend))


def answer_to(host, address, options):
    return host.attempt(f"ping -n -c 1 -W 5 {options} {address}").stdout


@families
@pytest.mark.parametrize("tenant, other", [("red", "blue"), ("blue", "red")])
def test_a_tenant_reaches_its_own_host_and_never_the_twin(lab, tenant, other, family):
    with lab[f"{other}2"].capture("eth1", "udp", "in") as twin:
        with Stream(lab[f"{tenant}1"], lab[f"{tenant}2"], FAR_HOST[family], flows=4) as stream:
            pass
    assert stream.sent > 0 and (stream.lost, stream.duplicates) == (0, 0)
    assert twin.count("udp") == 0


def test_the_wire_carries_the_l3_vni_and_both_router_macs(lab):
    macs = [leaf.show("vrf blue")["vrfs"][0]["router_mac"] for leaf in (lab.leaf1, lab.leaf2)]
    with lab.leaf2.capture("eth1", "udp port 4789", "in") as capture:
        assert lab.blue1.ping(FAR_HOST[0])
        (packet,) = capture.wait_for(1, "icmp", "vxlan.vni", "eth.src", "eth.dst", "ip.ttl")
    inner = [value.split(",")[-1].replace(":", "") for value in packet]
    assert inner == ["50002", *(mac.replace(".", "") for mac in macs), "63"]


@families
def test_tcp_crosses_the_fabric_a_narrow_subinterface_and_an_svi(lab, family):
    data = os.urandom(2 << 20)
    assert transfer(lab.red1, lab.server, SERVER[family], data) == data
    assert transfer(lab.server, lab.red1, ("10.1.1.10", "fd00:1:1::10")[family], data) == data
    assert lab.red1.ip(f"route get {SERVER[family]}")[0]["metrics"] == [{"mtu": 1400}]


def test_ipv4_without_df_is_fragmented(lab):
    lab.red1.run("ip route flush cache")
    assert " 0% packet loss" in answer_to(lab.red1, SERVER[0], "-M dont -s 1472")


def test_each_router_on_the_way_answers_for_itself(lab):
    hops = [re.search(r"From (\S+) .*Time to live", answer_to(lab.red1, SERVER[0], f"-t {ttl}"))[1]
            for ttl in (1, 2, 3)]
    assert hops == ["10.1.1.1", "192.0.2.0", "192.0.2.1"]


@families
def test_blue_has_no_way_out(lab, family):
    assert "nreachable" in answer_to(lab.blue1, SERVER[family], "")


def test_linux_has_nothing_of_the_tenants(lab):
    assert "10.1." not in lab.leaf2.run("ip route show table all") + lab.leaf2.run("ip address")
    assert [row["protocol"] for row in lab.leaf2.show("ip route 10.1.1.0/24 vrf all")["routes"]] \
        == ["bgp", "bgp"]


def test_known_unicast_stays_in_the_kernel_and_outlives_fwdd(lab):
    if lab.backend != "ebpf":
        pytest.skip("the software path is fwdd")

    def forwarded():
        return [leaf.show("forwarding drops")["ebpf"]["forwarded"]
                for leaf in (lab.leaf1, lab.leaf2, lab.outside)]

    before = forwarded()
    with Stream(lab.red1, lab.server) as stream:
        pass
    assert all(now - then >= stream.sent for now, then in zip(forwarded(), before))

    with Stream(lab.red1, lab.red2) as there, Stream(lab.red2, lab.red1) as back:
        lab.leaf2.crash("fwdd")
        wait_until(lambda: lab.leaf2.show("forwarding drops")["ebpf"]["forwarded"])
    assert (there.lost, back.lost, there.duplicates, back.duplicates) == (0, 0, 0, 0)


def test_debians_own_kernel_routes_in_ebpf(start_lab):
    """Its verifier is older than this machine's is likely to be."""
    topology = Topology()
    topology.weft("leaf", "vrf context red", guest=True)
    for n in 1, 2:
        topology["leaf"].add_config(f"""
            interface Ethernet1/{n}
              vrf member red
              ip address 10.1.{n}.1/24""")
        topology.host(f"h{n}", f"10.1.{n}.10/24", commands=[f"ip route add default via 10.1.{n}.1"])
        topology.link(f"h{n}:eth1", f"leaf:eth{n}")
    lab = start_lab(topology, "ebpf")
    wait_until(lambda: lab.h1.ping(lab.h2)
               and lab.leaf.show("forwarding drops")["ebpf"]["forwarded"])
