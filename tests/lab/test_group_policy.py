"""The group policy header, between a leaf and Linux's VXLAN device."""

import socket
import struct

import pytest

from harness import Topology, wait_until

SO_RCVMARK = 75
APPLIED = 0x080000
HOST, LINUX = "192.168.10.1", "192.168.10.2"

LEAF = """
    vlan 10
      vn-segment 10010
    interface loopback0
      ip address 10.0.1.1/32
    interface Ethernet1/1
      ip address 10.0.0.1/24
    interface Ethernet1/11
      switchport access vlan 10
    interface nve1
      source-interface loopback0
      group-policy peer 10.0.0.2
      member vni 10010
        ingress-replication protocol static
          peer-ip 10.0.0.2
    tenant shop
      vrf blue enforced
      filter dns
        entry udp destination-port 53
      contract dns
        subject query
          filter dns
      epg servers
        class-id 200
        match vlan 10
        isolation
        provide dns
        consume dns
      epg clients
        class-id 100
        consume dns
      epg strangers
        class-id 300"""


def vxlan_device(options):
    return [f"ip link add vxlan0 address 02:00:00:00:00:02 up type vxlan id 10010 local 10.0.0.2 "
            f"remote 10.0.1.1 dstport 4789 {options}", f"ip address add {LINUX}/24 dev vxlan0"]


@pytest.fixture(scope="module")
def lab(start_shared_lab, backend):
    topology = Topology()
    topology.weft("leaf", LEAF)
    topology.host("host", f"{HOST}/24")
    topology.host("linux", "10.0.0.2/24",
                  commands=["ip route add 10.0.1.1 via 10.0.0.1", *vxlan_device("gbp")])
    topology.link("leaf:eth1", "linux:eth1", 9000)
    topology.link("leaf:eth11", "host:eth1")
    return start_shared_lab(topology, backend)


def bound(node, port):
    sock = node.socket()
    sock.setsockopt(socket.SOL_SOCKET, SO_RCVMARK, 1)
    sock.bind(("", port))
    sock.settimeout(20)
    return sock


def receive(sock):
    """The next datagram, and its mark, where Linux puts the class and the flags."""
    data, ((_, _, mark),), _, _ = sock.recvmsg(100, 100)
    return data, struct.unpack("I", mark)[0]


def send(sock, mark, data):
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_MARK, mark)
    sock.sendto(data, (HOST, 53))


def test_we_read_the_class_that_linux_sends(lab):
    with bound(lab.host, 53) as server, bound(lab.linux, 5300) as client:
        send(client, 100, b"first")
        assert receive(server)[0] == b"first"
        for mark in 300, 300 | APPLIED, 999:
            send(client, mark, b"forbidden")
        send(client, 100 | APPLIED, b"second")
        assert receive(server)[0] == b"second"
    wait_until(lambda: lab.leaf.show("zoning-rule src-epg 0")["rules"][-1]["packets"] >= 3)
    (rule,) = lab.leaf.show("zoning-rule src-epg 100 dst-epg 200")["rules"]
    assert rule["packets"] == 1  # The second was counted where it was applied.


def test_linux_reads_our_class_and_whether_the_policy_is_applied(lab):
    with bound(lab.host, 53) as server, bound(lab.linux, 5300) as client:
        server.sendto(b"unjudged", (LINUX, 5300))
        assert receive(client) == (b"unjudged", 200)
        lab.leaf.configure(f"tenant shop\nepg clients\nmatch subnet {LINUX}/32")
        server.sendto(b"judged", (LINUX, 5300))
        assert receive(client) == (b"judged", 200 | APPLIED)


def test_a_device_without_gbp_gets_plain_vxlan_and_its_hosts_a_class_by_address(lab):
    lab.leaf.configure("interface nve1\nno group-policy peer 10.0.0.2",
                       f"tenant shop\nepg clients\nmatch subnet {LINUX}/32")
    for command in "ip link del vxlan0", *vxlan_device(""):
        lab.linux.run(command)
    with bound(lab.host, 53) as server, bound(lab.linux, 5300) as client:
        send(client, 0, b"query")
        assert receive(server)[0] == b"query"
        server.sendto(b"answer", (LINUX, 5300))
        assert receive(client) == (b"answer", 0)
