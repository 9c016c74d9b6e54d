"""Real traffic through both back ends: offloads, tags, jumbo frames, and what Linux may see.

    h1 - leaf1 - spine1 - leaf2 - h2        leaf3 is FRR with the kernel's VXLAN device.
           |        `---- leaf3 - h3        edge is a plain switch, on a trunk.
    h4 - edge
"""

import contextlib
import ipaddress
import itertools
import platform
import random
import re
import socket
import struct
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import Stream, evpn_fabric, wait_for_fabric, wait_until

LINUX_VERSION = tuple(map(int, re.findall(r"\d+", platform.release())[:2]))
UDP_SEGMENT = 103
SO_RCVBUFFORCE = 33
PATIENCE = 30
PAIRS = [("h1", "h2"), ("h1", "h3"), ("h4", "h2"), ("h4", "h3"), ("h4", "h1")]
BOTH_WAYS = [*PAIRS, *(pair[::-1] for pair in PAIRS)]
TRUNK = "interface Ethernet1/12\n switchport mode trunk"
# As in a container, where Linux would gladly forward a second copy.
FORWARDING = {"net.ipv4.ip_forward": 1, "net.ipv6.conf.all.forwarding": 1}


@pytest.fixture(scope="module")
def lab(start_shared_lab, backend):
    topology = evpn_fabric(leaves=["weft", "weft", "frr"], host_mtu=9000)
    topology.weft("edge", f"vlan 10\n{TRUNK}\ninterface Ethernet1/11\n switchport access vlan 10")
    topology.host("h4", "192.168.10.4/24", "fd00:10::4/64")
    topology["leaf1"].add_config(TRUNK)
    topology.link("edge:eth12", "leaf1:eth12", 9000)
    topology.link("edge:eth11", "h4:eth1", 9000)
    for name in ("spine1", "leaf1", "leaf2"):
        topology[name].settings["sysctls"] = FORWARDING
    lab = start_shared_lab(topology, backend)
    if backend == "software" and LINUX_VERSION < (6, 2):  # doc/datapath.md has the reason.
        for host in lab.hosts:
            host.run("ethtool -K eth1 tx-udp-segmentation off")
    return wait_for_fabric(lab, lab.hosts)


@pytest.fixture(params=["all-on", "hosts-off", "ports-off", "all-off"])
def offloads(request, lab):
    """Without checksum offload, a device has no segmentation offload either."""
    for nodes, off in ((lab.hosts, "hosts-off"), (lab.switches, "ports-off")):
        state = "off" if request.param in (off, "all-off") else "on"
        for node in nodes:
            node.run(["sh", "-ec", "cd /sys/class/net; for device in eth[1-9]*; do "
                      f"ethtool -K $device tx {state}; done"])


def addresses(host):
    number = host.name[1:]
    return [(socket.AF_INET, f"192.168.10.{number}"), (socket.AF_INET6, f"fd00:10::{number}")]


def drops(switch):
    return {row["reason"]: row["count"] for row in switch.show("forwarding drops")["drops"]}


def linux_counter(node, protocol, name):
    """A counter of /proc/net/snmp."""
    with open(f"/proc/{node.keeper}/net/snmp") as file:
        names, values = (line.split() for line in file if line.startswith(f"{protocol}:"))
    return int(values[names.index(name)])


@contextlib.contextmanager
def nothing_damaged(lab):
    """TCP would hide damage by sending again, so look where it would be counted."""
    def damage():
        reasons = ("malformed", "offload", "send-failed", "too-big")
        return ([[drops(switch)[reason] for reason in reasons] for switch in lab.weft_switches],
                [linux_counter(host, "Tcp", "InErrs") for host in lab.hosts])

    before = damage()
    yield
    assert damage() == before


def transfer(sender, receiver, family, address, data):
    with receiver.socket(family, socket.SOCK_STREAM) as server, \
            sender.socket(family, socket.SOCK_STREAM) as client, ThreadPoolExecutor(1) as thread:
        server.bind((address, 0))
        server.listen()
        client.settimeout(PATIENCE)
        client.connect(server.getsockname())
        sending = thread.submit(client.sendall, data)
        with server.accept()[0] as connection:
            connection.settimeout(PATIENCE)
            received = connection.makefile("rb").read(len(data))
        sending.result()
        return received


@contextlib.contextmanager
def udp_sink(node, family=socket.AF_INET):
    with node.socket(family) as sink:
        sink.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 8 << 20)
        sink.settimeout(PATIENCE)
        sink.bind(("", 0))
        yield sink


def test_tcp_arrives_whole(lab, offloads):
    data = random.Random(1).randbytes(2 << 20)
    with nothing_damaged(lab):
        for sender, receiver in BOTH_WAYS:
            for family, address in addresses(lab[receiver]):
                whole = transfer(lab[sender], lab[receiver], family, address, data) == data
                assert whole, f"from {sender} to {address}"


def test_each_udp_datagram_arrives_once(lab, offloads):
    """A small one, a jumbo one, one in fragments, and 31 from one call that offload splits."""
    singles = [bytes([size % 251]) * size for size in (1, 8952, 20000)]
    segments = [bytes([number]) * 1200 for number in range(30)] + [b"odd"]
    for sender, receiver in BOTH_WAYS:
        for family, address in addresses(lab[receiver]):
            with udp_sink(lab[receiver], family) as sink, lab[sender].socket(family) as source:
                source.connect((address, sink.getsockname()[1]))
                for datagram in singles:
                    source.send(datagram)
                source.sendmsg(segments, [(socket.SOL_UDP, UDP_SEGMENT, struct.pack("H", 1200))])
                received = [sink.recv(65536) for _ in (*singles, *segments)]
                source.send(b"last")
                received.append(sink.recv(65536))
            whole = sorted(received) == sorted([*singles, *segments, b"last"])
            assert whole, f"from {sender} to {address}"


@pytest.mark.parametrize("sender, receiver", [("h4", "h3"), ("h3", "h4"), ("h1", "h2")])
def test_a_stream_of_jumbo_frames_loses_and_repeats_nothing(lab, sender, receiver):
    with Stream(lab[sender], lab[receiver], size=8972) as stream:
        stream.wait_until_flowing()
    assert (stream.lost, stream.duplicates) == (0, 0), stream


def test_a_broadcast_reaches_each_host_once(lab):
    for sender in lab.hosts:
        with contextlib.ExitStack() as stack:
            sinks = [stack.enter_context(host.socket()) for host in lab.hosts]
            for sink in sinks:
                sink.settimeout(PATIENCE)
                sink.bind(("", 5000))
            source = stack.enter_context(sender.socket())
            source.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
            for number in range(20):
                source.sendto(bytes([number]), ("192.168.10.255", 5000))
                assert [sink.recv(1)[0] for sink in sinks] == [number] * len(sinks)


def test_tshark_reads_our_tags_and_tunnels(lab):
    with lab.leaf1.capture("eth12", direction="out") as trunk, \
            lab.leaf1.capture("eth1", "udp port 4789", "out") as uplink:
        assert lab.h4.ping(lab.h2)
        tags = wait_until(lambda: trunk.fields("icmp", "vlan.id"))
        tunnels = wait_until(lambda: uplink.fields("icmp", "vxlan.vni", "ip.src", "ip.dst"))
    assert tags == [("10",)]
    assert tunnels == [("10010", "10.0.1.1,192.168.10.4", "10.0.1.2,192.168.10.2")]
    assert trunk.malformed() + uplink.malformed() == []


def test_known_unicast_takes_the_back_ends_own_path(lab):
    def forwarded():
        return [lab[name].show("forwarding drops")[lab.backend]["forwarded"]
                for name in ("leaf1", "spine1", "leaf2")]

    before = forwarded()
    with Stream(lab.h1, lab.h2) as stream:
        pass
    assert all(now - then >= stream.sent for now, then in zip(forwarded(), before))


def udp_frame(mac, address, port, payload):
    """From a host of VLAN 10 that is otherwise silent."""
    header = struct.pack("!BxH4xBB2x4s4s", 0x45, 28 + len(payload), 64, socket.IPPROTO_UDP,
                         socket.inet_aton("10.1.1.0"), ipaddress.ip_address(address).packed)
    checksum = -int.from_bytes(header, "big") % 0xffff
    return (bytes.fromhex(f"{mac} 0200000000ee 0800".replace(":", ""))
            + header[:10] + checksum.to_bytes(2, "big") + header[12:]
            + struct.pack("!HHH2x", 9, port, 8 + len(payload)) + payload)


def test_a_tenant_never_reaches_the_switchs_own_stack(lab):
    macs = [lab.leaf1.mac("eth11"), lab.leaf1.mac("eth1"), "ff:ff:ff:ff:ff:ff"]
    with udp_sink(lab.leaf1) as sink:
        port = sink.getsockname()[1]
        for host in (lab.h1, lab.h2):
            host.send_frames("eth1", *(
                udp_frame(mac, address, port, b"tenant")
                for mac, address in itertools.product(macs, ["10.0.1.1", "255.255.255.255"])))
        with udp_sink(lab.h4) as witness:  # Let those frames pass.
            for host in (lab.h1, lab.h2):
                host.send_frames("eth1", udp_frame(
                    "ff:ff:ff:ff:ff:ff", "255.255.255.255", witness.getsockname()[1], b"after"))
                assert witness.recv(100) == b"after"
        lab.spine1.send_frames("eth1", udp_frame(macs[1], "10.0.1.1", port, b"underlay"))
        assert sink.recv(100) == b"underlay"


def test_the_switchs_own_stack_is_silent_on_a_tenant_port(lab):
    with lab.h1.capture("eth1", direction="in") as capture:
        for target in ("-4 192.168.10.1", "-4 224.0.0.1", "-6 ff02::1"):
            lab.leaf1.attempt(f"ping -c 1 -W 0.1 -I eth11 {target}")
        assert lab.h2.ping(lab.h1)
        wait_until(lambda: capture.count("icmp"))
    assert capture.packets(f"eth.src == {lab.leaf1.mac('eth11')}") == []


def test_vxlan_from_an_unannounced_vtep_is_dropped(lab):
    before = drops(lab.leaf1)["unknown-vtep"]
    with udp_sink(lab.h1) as sink:
        for node, address in ((lab.spine1, "10.0.0.1"), (lab.leaf3, "10.0.1.3")):
            inner = udp_frame(lab.h1.mac(), "255.255.255.255", sink.getsockname()[1],
                              node.name.encode())
            with node.socket() as source:
                source.bind((address, 0))
                source.sendto(struct.pack("!II", 8 << 24, 10010 << 8) + inner, ("10.0.1.1", 4789))
        assert sink.recv(100) == b"leaf3"
    assert drops(lab.leaf1)["unknown-vtep"] == before + 1


def test_linux_neither_forwards_nor_complains(lab):
    def counters():
        return [linux_counter(lab[name], *counter) for name in ("leaf1", "spine1", "leaf2")
                for counter in (("Ip", "ForwDatagrams"), ("Udp", "NoPorts"))]

    with Stream(lab.h1, lab.h2), Stream(lab.leaf1, lab.leaf2, "10.0.1.2") as underlay:
        pass
    assert (underlay.lost, underlay.duplicates) == (0, 0), underlay
    assert counters() == [0] * 6
