"""Contracts between real hosts, in the EVPN fabric of etc/labs/contracts."""

import contextlib
import os
import select
import signal
import socket
import subprocess

import pytest

from contracts import assert_denied, connects, denials, packets
from harness import Stream, wait_until
from harness.programs import SOURCE
from harness.stream import transfer
from multicast import GroupStream, join

CLIENT = ("10.1.10.10", "fd00:10::10")
SERVER = ("10.1.20.10", "fd00:20::10")
PARTNER = ("198.51.100.10", "2001:db8:50::10")
GATEWAY_MAC = "02:00:00:00:00:aa"
families = pytest.mark.parametrize("family", [0, 1], ids=["ipv4", "ipv6"])

# Stream and transfer() use the ports that Linux chooses.
BULK = """
    filter bulk
      entry tcp destination-port 32768-60999
      entry udp destination-port 32768-60999
    contract bulk
      subject all
        filter bulk
    epg clients
      consume bulk
    epg servers
      provide bulk"""


def configure(lab, lines):
    for leaf in lab.leaf1, lab.leaf2:
        leaf.configure("tenant shop", lines)


@contextlib.contextmanager
def changed(lab, lines, undo):
    configure(lab, lines)
    try:
        yield
    finally:
        configure(lab, undo)


def wait_for_handshake(capture):
    wait_until(lambda: len(set(capture.fields("tcp.flags.syn == 1", "tcp.flags.ack"))) == 2,
               "both SYNs")


def wait_for_classes(lab):
    for address in SERVER:
        wait_until(lambda: lab.client.ping(address, timeout=0.3), f"client to reach {address}")
    for leaf, far in (lab.leaf1, SERVER), (lab.leaf2, CLIENT):
        wait_until(lambda: far[0] in leaf.cli("show ip route vrf blue")
                   and far[1] in leaf.cli("show ipv6 route vrf blue"), "the host routes")


@pytest.fixture(scope="module")
def lab(start_shared_lab, backend):
    lab = start_shared_lab(SOURCE / "etc/labs/contracts/contracts.clab.yml", backend)
    configure(lab, BULK)
    wait_for_classes(lab)
    return lab


@families
def test_the_consumer_opens_and_the_provider_only_answers(lab, family):
    assert connects(lab.client, lab.server, SERVER[family], 80)
    assert_denied(lab.leaf1, lambda: connects(lab.client, lab.server, SERVER[family], 81, 0.1))
    assert_denied(lab.leaf2, lambda: connects(lab.server, lab.client, CLIENT[family], 80, 0.1))
    assert_denied(lab.leaf2, lambda: lab.server.ping(CLIENT[family], timeout=0.1))
    data = os.urandom(2 << 20)
    assert transfer(lab.client, lab.server, SERVER[family], data) == data


def test_bgp_carries_the_class_and_the_first_leaf_judges_and_counts(lab):
    assert "PCTAG:200" in lab.leaf1.cli(f"show bgp l2vpn evpn {SERVER[0]}")
    for leaf in lab.leaf1, lab.leaf2:
        leaf.cli("clear zoning-rule statistics")
    with lab.leaf2.capture("eth1", "udp port 4789") as wire:
        assert lab.client.ping(SERVER[0], timeout=5)
        wait_until(lambda: wire.fields("icmp", "vxlan.flags", "vxlan.gbp")
                   == [("0x8808", "100"), ("0x8808", "200")], "both tags, marked as applied")
    # By class, since the guests' router solicitations count under the same contract.
    assert [packets(leaf, contract="ping", source_class=source)
            for leaf in (lab.leaf1, lab.leaf2) for source in (100, 200)] == [1, 0, 0, 1]


@families
def test_a_subject_marks_and_copies_and_a_taboo_logs(lab, family):
    dscp = ("ip.dsfield.dscp", "ipv6.tclass.dscp")[family]
    with lab.monitor.capture("eth1", "tcp", "in") as copies, \
            lab.server.capture("eth1", "tcp", "in") as arrivals:
        assert connects(lab.client, lab.server, SERVER[family], 80)
        assert_denied(lab.leaf1, lambda: connects(lab.client, lab.server, SERVER[family], 23, 0.1))
        wait_for_handshake(copies)
    assert set(arrivals.fields("tcp", "tcp.dstport", dscp)) == {("80", "18")}
    wait_until(lambda: f"to {SERVER[family]} port 23 class 200" in lab.leaf1.log(), "the log")


@families
def test_a_redirect_takes_both_directions_through_the_firewall(lab, family):
    wait_until(lambda: lab.firewall.ping(("10.1.30.1", "fd00:30::1")[family]))
    with lab.firewall.capture("eth1", "tcp", "out") as passed:
        assert connects(lab.client, lab.server, SERVER[family], 5432)
        wait_for_handshake(passed)
    firewall = ("10.1.30.10", "fd00:30::10")[family]
    wait_until(lambda: firewall in lab.leaf1.cli(f"show {('ip', 'ipv6')[family]} route vrf blue"))
    assert_denied(lab.leaf1, lambda: connects(lab.client, lab.firewall, firewall, 5432, 0.1))


@families
def test_an_outside_route_carries_its_epg(lab, family):
    assert connects(lab.client, lab.partner, PARTNER[family], 80)
    assert_denied(lab.leaf1, lambda: connects(lab.client, lab.partner, PARTNER[family], 81, 0.1))
    assert_denied(lab.leaf2, lambda: lab.partner.ping(CLIENT[family], 56, PARTNER[family], 0.1))


def neighbor(host, address):
    return next((entry.get("lladdr") for entry in host.ip(f"neighbor show {address}")), None)


def arp(to, operation, sender_mac, sender, target_mac, target):
    return (bytes.fromhex(f"{to}{sender_mac}0806000108000604{operation:04x}{sender_mac}"
                          .replace(":", "")) + socket.inet_aton(sender)
            + bytes.fromhex(target_mac.replace(":", "")) + socket.inet_aton(target))


def question(mac, sender, target):
    return arp("ff:ff:ff:ff:ff:ff", 1, mac, sender, "00:00:00:00:00:00", target)


def arp_socket(host):
    raw = host.socket(socket.AF_PACKET, socket.SOCK_RAW)
    raw.bind(("eth1", 0x0806))
    raw.settimeout(20)
    return raw


@pytest.mark.parametrize("other", ["vm2", "vm3"], ids=["same-leaf", "other-leaf"])
def test_proxy_arp_takes_the_seven_steps(lab, other):
    asker, target, mac = lab.vm1.address, lab[other].address, lab.vm1.mac()
    assert target not in lab.leaf1.cli("show endpoint")
    with arp_socket(lab.vm1) as near, arp_socket(lab[other]) as far:
        near.send(question(mac, asker, target))
        assert far.recv(42) == question(GATEWAY_MAC, asker, target)
        wait_until(lambda: target in lab.leaf1.cli("show endpoint"), "the target to be learnt")
        assert asker in lab.leaf1.cli("show endpoint")
        assert neighbor(lab[other], asker) == GATEWAY_MAC
        assert select.select([near], [], [], 0)[0] == []
        near.send(question(mac, asker, target))
        assert near.recv(42) == arp(mac, 2, GATEWAY_MAC, target, mac, asker)
        assert select.select([near, far], [], [], 0)[0] == []


@families
def test_isolated_hosts_talk_only_by_their_own_contract(lab, family):
    for other in lab.vm2, lab.vm3:
        address = (other.address, other.address6)[family]
        lab.vm1.run("ip ntable change name arp_cache dev eth1 retrans 50")
        lab.vm1.run("ip ntable change name ndisc_cache dev eth1 retrans 50")
        wait_until(lambda: lab.vm1.ping(address, timeout=0.3), f"vm1 to reach {other}")
        assert neighbor(lab.vm1, address) == GATEWAY_MAC
        wait_until(lambda: address in lab.leaf1.cli("show endpoint"))
        assert_denied(lab.leaf1, lambda: connects(lab.vm1, other, address, 80, 0.1))


@pytest.mark.parametrize("group", ["239.1.1.1", "ff0e::1"])
def test_a_group_needs_a_contract_to_join_and_to_send(lab, group):
    video = """
        filter stream
          entry udp
          entry igmp
        contract stream
          subject all
            filter stream
        epg video
          class-id 600
          match multicast-group 239.1.1.0/24
          match multicast-group ff0e::/16
          provide stream"""
    with changed(lab, video, "no epg video"):
        lab.leaf2.cli("clear zoning-rule statistics")
        with join(lab.vm3, group):
            wait_until(lambda: denials(lab.leaf2))
        with changed(lab, "epg machines\nconsume stream", "epg machines\nno consume stream"):
            with GroupStream(lab.vm1, lab.vm3, group) as stream:
                pass
            assert (stream.lost, stream.duplicates) == (0, 0)
            assert packets(lab.leaf2, contract="stream", match="igmp") > 0


@contextlib.contextmanager
def pinging(host, address):
    """Pings the address 200 times a second meanwhile."""
    ping = host.spawn(f"ping -nq -i 0.005 -w 60 {address}", stdout=subprocess.DEVNULL)
    try:
        yield
    finally:
        ping.send_signal(signal.SIGINT)
        ping.wait()


def test_no_change_or_restart_skips_the_policy(lab, backend):
    with lab.client.capture("eth1", "icmp[icmptype] == icmp-echo", "in") as leaks, \
            pinging(lab.server, CLIENT[0]):
        with Stream(lab.client, lab.server, rate=500) as stream:
            for port in range(3):
                configure(lab, f"filter bulk\nentry udp destination-port {port}")
            lab.leaf2.crash("bgpd")
        assert (stream.lost, stream.duplicates) == (0, 0)
        lab.leaf2.kill("fwdd", signal.SIGSTOP)
        assert lab.client.ping(SERVER[0], timeout=5 if backend == "ebpf" else 0.1) \
            == (backend == "ebpf")
        lab.leaf2.crash("fwdd")
        wait_for_classes(lab)
        before = denials(lab.leaf2)
        wait_until(lambda: denials(lab.leaf2) > before, "the new tables to deny")
    assert leaks.count("icmp") == 0


def test_a_host_that_moves_into_another_epg_gets_nothing_by_its_old_class(lab):
    """bgpd is stopped, so leaf1 goes on permitting by the old class."""
    lab.leaf2.configure("""
        tenant shop
          epg held
            class-id 700
            match interface Ethernet1/15
        interface Ethernet1/15
          switchport access vlan 20""")
    lab.leaf2.kill("bgpd", signal.SIGSTOP)
    try:
        with lab.monitor.capture("eth1", "icmp", "in") as leaks:
            lab.server.link_down("eth1")
            lab.monitor.send_frames("eth1", question(lab.server.mac(), SERVER[0], SERVER[0]))
            wait_until(lambda: "Eth1/15" in lab.leaf2.cli(f"show endpoint ip {SERVER[0]}"))
            before = packets(lab.leaf1, contract="ping", source_class=100)
            assert_denied(lab.leaf2, lambda: lab.client.ping(SERVER[0], timeout=0.1))
        assert packets(lab.leaf1, contract="ping", source_class=100) == before + 1
        assert leaks.count("icmp") == 0
    finally:
        lab.leaf2.kill("bgpd", signal.SIGCONT)
    wait_until(lambda: "PCTAG:700" in lab.leaf1.cli(f"show bgp l2vpn evpn {SERVER[0]}"))
