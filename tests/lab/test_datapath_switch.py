"""One switch between hosts: routing and its errors, and what it leaves in the kernel.

    h1, h2  in VLAN 1, on eth1 and eth2
    r1, r2  on the routed ports eth3 (MTU 1500) and eth4 (MTU 1400)
"""

import json
import os
import signal

import pytest

from harness import Stream, Topology, wait_until

BRIDGING = """
    interface Ethernet1/1
      switchport
    interface Ethernet1/2
      switchport"""
ROUTING = """
    interface Ethernet1/3
      ip address 10.1.0.1/24
      ipv6 address 2001:db8:1::1/64
    interface Ethernet1/4
      ip address 10.2.0.1/24
      ipv6 address 2001:db8:2::1/64"""
PORTS = ["eth1", "eth2", "eth3", "eth4"]
R2 = ["10.2.0.2", "2001:db8:2::2"]


def one_switch():
    topology = Topology()
    topology.weft("s1", BRIDGING + ROUTING)
    for number in (1, 2):
        topology.host(f"h{number}", f"192.168.1.{number}/24")
        topology.host(f"r{number}", f"10.{number}.0.2/24", f"2001:db8:{number}::2/64", commands=[
            f"ip route add default via 10.{number}.0.1",
            f"ip route add default via 2001:db8:{number}::1"])
        topology.link(f"h{number}:eth1", f"s1:eth{number}")
        topology.link(f"r{number}:eth1", f"s1:eth{number + 2}", 1600 - 100 * number)
    return topology


def wait_for_hosts(lab):
    wait_until(lambda: lab.h1.ping(lab.h2) and all(map(lab.r1.ping, R2)))
    return lab


@pytest.fixture(scope="module")
def router(start_shared_lab, backend):
    return wait_for_hosts(start_shared_lab(one_switch(), backend))


def ping_output(lab, arguments):
    for family in ("-4", "-6"):
        lab.r1.run(f"ip {family} route flush cache")
    return lab.r1.attempt(f"ping -n -c 1 -W 10 {arguments}").stdout


@pytest.mark.parametrize("address", R2)
def test_transit_loses_and_repeats_nothing(router, address):
    with Stream(router.r1, router.r2, address) as stream:
        stream.wait_until_flowing()
    assert (stream.lost, stream.duplicates) == (0, 0), stream
    assert "ttl=63" in ping_output(router, address)


@pytest.mark.parametrize("arguments, error", [
    ("-t 1 10.2.0.2", "From 10.1.0.1 icmp_seq=1 Time to live exceeded"),
    ("-t 1 2001:db8:2::2", "From 2001:db8:1::1 icmp_seq=1 Time exceeded"),
    ("-M do -s 1450 10.2.0.2", "Frag needed and DF set (mtu = 1400)"),
    ("-M do -s 1450 2001:db8:2::2", "Packet too big: mtu=1400"),
    ("10.3.0.2", "Destination Net Unreachable"),
    ("2001:db8:3::2", "Destination unreachable: No route"),
])
def test_a_host_understands_our_errors(router, arguments, error):
    assert error in ping_output(router, arguments)


def test_a_host_reassembles_our_fragments(router):
    assert "1458 bytes from 10.2.0.2" in ping_output(router, "-M dont -s 1450 10.2.0.2")


def test_the_first_packet_to_a_new_neighbor_is_not_lost(router):
    router.r2.run("ip address add 10.2.0.3/24 dev eth1")
    router.r2.run("ip address add 2001:db8:2::3/64 dev eth1 nodad")
    assert router.r1.ping("10.2.0.3", timeout=10)
    assert router.r1.ping("2001:db8:2::3", timeout=10)


def traces(switch, device):
    """What we have done to a device."""
    (link,) = switch.ip(f"link show dev {device}")
    disciplines = json.loads(switch.run(f"tc -json qdisc show dev {device}"))
    return {*link["flags"], *(each["kind"] for each in disciplines)} & {"PROMISC", "clsact"}


def kill_switch(switch):
    """weftd is stopped first, so that it neither restarts fwdd nor tidies up."""
    os.kill(switch.pid("weftd"), signal.SIGSTOP)
    switch.kill("fwdd")
    switch.kill("weftd")


def test_ebpf_forwards_with_no_daemon_alive(start_lab):
    lab = wait_for_hosts(start_lab(one_switch(), "ebpf"))
    with Stream(lab.h1, lab.h2) as bridged, Stream(lab.r1, lab.r2) as routed:
        kill_switch(lab.s1)
    assert [bridged.lost, bridged.duplicates, routed.lost, routed.duplicates] == [0] * 4


@pytest.mark.parametrize("first, second", [("ebpf", "software"), ("software", "ebpf")])
def test_leftovers_are_replaced_and_a_stop_leaves_none(start_lab, first, second):
    lab = wait_for_hosts(start_lab(one_switch(), first))
    kill_switch(lab.s1)
    assert traces(lab.s1, "eth2") == {"PROMISC", "clsact"}

    lab.s1.path("/etc/weft/weft.conf").write_text(f"interface Ethernet1/1\n switchport{ROUTING}\n")
    lab.backend = second
    lab.s1.start()
    wait_until(lambda: not traces(lab.s1, "eth2"))
    with Stream(lab.r1, lab.r2) as stream:
        stream.wait_until_flowing()
    assert (stream.lost, stream.duplicates) == (0, 0), stream
    assert not lab.h1.ping(lab.h2, timeout=0.2)

    lab.s1.stop()
    assert [traces(lab.s1, port) for port in PORTS] == [set()] * len(PORTS)
    assert {link["ifname"] for link in lab.s1.ip("link")} == {"lo", *PORTS}


def test_without_the_right_to_load_ebpf_software_takes_over(start_lab):
    lab = start_lab(one_switch(), "auto")
    assert lab.s1.show("forwarding tables")["backend"] == "ebpf"
    lab.s1.stop()
    lab.s1.spawn("setpriv --bounding-set -bpf,-sys_admin,-perfmon "
                 "weft start --config /etc/weft/weft.conf")
    wait_for_hosts(lab)
    assert lab.s1.show("forwarding tables")["backend"] == "software"
    assert "ebpf-unavailable" in lab.s1.log()
    assert traces(lab.s1, "eth1") == {"PROMISC", "clsact"}


def test_no_frame_is_lost_while_the_mac_table_grows(start_lab):
    lab = wait_for_hosts(start_lab(one_switch(), "ebpf"))
    to = bytes.fromhex(lab.h2.mac().replace(":", ""))

    def macs_in_use():
        return next(table["used"] for table in lab.s1.show("forwarding tables")["tables"]
                    if table["name"] == "mac")

    with Stream(lab.h1, lab.h2) as stream:
        lab.h1.send_frames("eth1", *(to + (0x0a << 40 | number).to_bytes(6, "big") + bytes(48)
                                     for number in range(2000)))
        wait_until(lambda: macs_in_use() == 2002)
    assert (stream.lost, stream.duplicates) == (0, 0), stream

    # The newest of them is known to the program that is now attached.
    before = lab.s1.show("forwarding drops")["ebpf"]["handed_over"]
    lab.h2.send_frames("eth1", *[(0x0a << 40 | 1999).to_bytes(6, "big") + to + bytes(48)] * 500)
    assert lab.s1.show("forwarding drops")["ebpf"]["handed_over"] - before < 500
