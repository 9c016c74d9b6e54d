"""VXLAN without BGP, beside Linux's own device: etc/labs/flood-and-learn, and it on IPv6."""

import itertools
import random
import socket

import pytest

from harness import SOURCE, Stream, wait_until
from harness.stream import transfer

HOSTS = {"h1": 1, "h2": 2, "linux": 3}
UNDERLAYS = {"ipv4": "10.0.1.{}", "ipv6": "fd00:1::{}"}


def addresses(name):
    return [f"192.168.10.{HOSTS[name]}", f"fd00:10::{HOSTS[name]}"]


def move_to_ipv6(lab):
    for number, other in [(1, 2), (2, 1)]:
        lab[f"leaf{number}"].configure(f"""
            interface loopback1
              ipv6 address fd00:1::{number}/128
            interface Ethernet1/1
              ipv6 address fd00:9::{number}/64
            ipv6 route fd00:1::{other}/128 fd00:9::{other}
            ipv6 route fd00:1::3/128 fd00:9::3
            interface nve1
              source-interface loopback1
              member vni 10010
                no ingress-replication protocol static
                ingress-replication protocol static
                  peer-ip fd00:1::{other}
                  peer-ip fd00:1::3""")
    lab.linux.run("ip -batch -", input=f"""
        address add fd00:9::3/64 dev eth1 nodad
        address add fd00:1::3/128 dev lo nodad
        route add fd00:1::1/128 via fd00:9::1
        route add fd00:1::2/128 via fd00:9::2
        link del vxlan0
        link add vxlan0 address {lab.linux.mac("vxlan0")} up type vxlan id 10010 \
            local fd00:1::3 dstport 4789
        address add 192.168.10.3/24 dev vxlan0
        address add fd00:10::3/64 dev vxlan0 nodad""")
    for number in (1, 2):
        lab.linux.run(f"bridge fdb append 00:00:00:00:00:00 dev vxlan0 dst fd00:1::{number}")


@pytest.fixture(scope="module", params=UNDERLAYS)
def lab(request, start_shared_lab, backend):
    lab = start_shared_lab(SOURCE / "etc/labs/flood-and-learn/flood-and-learn.clab.yml", backend)
    if request.param == "ipv6":
        move_to_ipv6(lab)
    lab.vtep = UNDERLAYS[request.param].format
    for here, there in itertools.permutations(HOSTS, 2):
        for address in addresses(there):
            wait_until(lambda: lab[here].ping(address, timeout=0.3), f"{here} to reach {address}")
    yield lab
    lab.close()


def place_of(lab, mac):
    rows = lab.leaf1.show(f"mac address-table address {mac}")["macs"]
    return rows and (rows[0]["vtep"] or rows[0]["interface"])


def drops(switch, reason):
    return sum(row["count"] for row in switch.show("forwarding drops")["drops"]
               if row["reason"] == reason)


def test_macs_are_learnt_behind_their_vteps(lab):
    assert place_of(lab, lab.linux.mac("vxlan0")) == lab.vtep(3)
    assert place_of(lab, lab.h2.mac()) == lab.vtep(2)
    assert f"{lab.h1.mac()} dst {lab.vtep(1)} " in lab.linux.run("bridge fdb show dev vxlan0")
    assert "UnicastStatic     Up    DP" in lab.leaf1.cli("show nve vni")
    assert [row["address"] for row in lab.leaf1.show("nve peers")["peers"]
            if row["up"] and row["configured"]] == [lab.vtep(2), lab.vtep(3)]
    assert "bgpd" not in lab.leaf1.processes().values()


def test_known_unicast_goes_to_one_vtep_on_the_chosen_path(lab):
    for sender, receiver, family in [("h1", "linux", 0), ("linux", "h1", 1)]:
        before = lab.leaf1.show("forwarding drops")[lab.backend]["forwarded"]
        bystander = lab.leaf2.counter("eth1", "rx_packets")
        with Stream(lab[sender], lab[receiver], addresses(receiver)[family], flows=4) as stream:
            pass
        assert (stream.lost, stream.duplicates) == (0, 0)
        assert lab.leaf1.show("forwarding drops")[lab.backend]["forwarded"] - before >= stream.sent
        assert lab.leaf2.counter("eth1", "rx_packets") - bystander < stream.sent / 2


def test_tcp_arrives_whole(lab):
    data = random.Random(1).randbytes(1 << 20)
    for sender, receiver in [("h1", "linux"), ("linux", "h1"), ("h1", "h2")]:
        for address in addresses(receiver):
            whole = transfer(lab[sender], lab[receiver], address, data) == data
            assert whole, f"from {sender} to {address}"


def test_a_mac_moves_between_a_port_and_a_vtep_and_floods_come_once(lab):
    mac = "02:00:00:00:00:77"
    remote, local = (lab.linux, "vxlan0", lab.vtep(3)), (lab.h1, "eth1", "Ethernet1/11")
    with lab.h2.socket(socket.AF_PACKET, socket.SOCK_RAW) as bystander:
        bystander.bind(("eth1", 0x88b5))
        bystander.settimeout(30)
        for number, (node, device, place) in enumerate([remote, local, remote, local]):
            sent = bytes.fromhex(f"ffffffffffff {mac.replace(':', '')} 88b5") + bytes([number]) * 46
            node.send_frames(device, sent)
            wait_until(lambda: place_of(lab, mac) == place)
            assert bystander.recv(100) == sent


def test_a_restarted_fwdd_keeps_a_silent_local_mac(lab):
    silent = "02:00:00:00:00:78"
    lab.h1.send_frames("eth1", bytes.fromhex(f"ffffffffffff {silent.replace(':', '')} 88b5") * 5)
    wait_until(lambda: place_of(lab, silent))
    lab.leaf1.crash("fwdd")
    wait_until(lambda: place_of(lab, silent) == "Ethernet1/11")
    wait_until(lambda: lab.h1.ping(lab.h2, timeout=0.3) and place_of(lab, lab.h2.mac()))


def test_an_svi_routes_to_a_host_behind_a_peer(lab):
    lab.leaf1.configure("feature interface-vlan", "vrf context red", "interface Vlan10",
                        "no shutdown", "vrf member red", "ip address 192.168.10.254/24",
                        "ipv6 address fd00:10::fe/64")
    for address in addresses("linux"):
        wait_until(lambda: lab.leaf1.cli(f"ping {address} count 1 vrf red"))


def test_a_peer_that_is_removed_is_forgotten_and_refused(lab):
    lab.leaf1.configure("interface nve1", "member vni 10010", "ingress-replication protocol static",
                        f"no peer-ip {lab.vtep(3)}")
    wait_until(lambda: not place_of(lab, lab.linux.mac("vxlan0")))
    assert not lab.linux.ping("192.168.10.1", timeout=0.1)
    wait_until(lambda: drops(lab.leaf1, "unknown-vtep"))
    assert place_of(lab, lab.h2.mac()) == lab.vtep(2) and lab.h1.ping("192.168.10.2", timeout=10)
