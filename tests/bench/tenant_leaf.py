"""A leaf with tenants, and one neighbour that floods it with the MAC/IP routes of other VTEPs."""

import socket
import struct

from harness import Topology
from harness.fabric import KERNEL_FORWARDING

AS = 65000
ADDRESS = "10.9.0.1"
VTEP = "10.8.0.1"
FEEDER = "10.9.0.2"
FAR_VTEPS = 10
FIRST_VLAN = 2
L2_VNIS = 100_000
L3_VNIS = 500_000
ROUTES_PER_UPDATE = 90

OPEN, UPDATE, KEEPALIVE = 1, 2, 4


def subnet(index):
    """The first address of a VLAN's /15, as a number."""
    return (16 << 24) + (index << 17)


def dotted(number):
    return socket.inet_ntoa(number.to_bytes(4, "big"))


def weft_config(vlans, vrfs):
    """Every VLAN has a VNI and an anycast gateway, and any VRFs share them out in turn."""
    lines = [f"""
        fabric forwarding anycast-gateway-mac 0200.0000.00aa
        interface loopback0
          ip address {VTEP}/32
        interface Ethernet1/1
          ip address {ADDRESS}/16
        interface Ethernet1/2
          switchport mode trunk
        interface nve1
          host-reachability protocol bgp
          source-interface loopback0
          global ingress-replication protocol bgp
          member vni {L2_VNIS}-{L2_VNIS + vlans - 1}
            suppress-arp
        route-map ALL permit 10"""]
    lines += [f"""
        interface nve1
          member vni {L3_VNIS + vrf} associate-vrf
        vrf context tenant{vrf}
          vni {L3_VNIS + vrf} l3
          rd auto
          address-family ipv4 unicast
            route-target both auto evpn""" for vrf in range(vrfs)]
    lines += [f"""
        vlan {FIRST_VLAN + index}
          vn-segment {L2_VNIS + index}
        interface Vlan{FIRST_VLAN + index}
          {f"vrf member tenant{index % vrfs}" if vrfs else ""}
          ip address {dotted(subnet(index) + 1)}/15
          fabric forwarding mode anycast-gateway""" for index in range(vlans)]
    lines += [f"""
        router bgp {AS}
          neighbor {FEEDER}
            remote-as {AS}
            address-family l2vpn evpn
              send-community extended"""]
    lines += [f"""
          vrf tenant{vrf}
            address-family ipv4 unicast
              redistribute direct route-map ALL""" for vrf in range(vrfs)]
    return "".join(lines)


def add_frr(topology, vlans):
    """It installs each MAC and each neighbour. It has no VRFs, which need a fuller kernel."""
    commands = [f"ip address add {VTEP}/32 dev lo"]
    for index in range(vlans):
        vni = L2_VNIS + index
        commands += [
            f"ip link add br{index} up type bridge",
            f"ip address add {dotted(subnet(index) + 1)}/15 dev br{index}",
            f"ip link add vni{vni} up master br{index} type vxlan id {vni} local {VTEP} "
            "dstport 4789 nolearning",
            f"ip link set vni{vni} type bridge_slave learning off neigh_suppress on"]
    topology.frr("leaf", f"""
        frr defaults datacenter
        no log file
        interface eth1
         ip address {ADDRESS}/16
        router bgp {AS}
         bgp router-id {VTEP}
         no bgp default ipv4-unicast
         neighbor {FEEDER} remote-as {AS}
         address-family l2vpn evpn
          neighbor {FEEDER} activate
          advertise-all-vni""", commands, sysctls=dict(KERNEL_FORWARDING))


def leaf_topology(kind, vlans, vrfs, profile="standard"):
    topology = Topology()
    if kind == "weft":
        topology.weft("leaf", weft_config(vlans, vrfs))
        topology["leaf"].add_config(f"hardware profile {profile}")
    else:
        add_frr(topology, vlans)
    topology.host("feeder", f"{FEEDER}/16")
    topology.link("leaf:eth1", "feeder:eth1", 9000)
    topology.link("leaf:eth2", "feeder:eth2")
    return topology


def message(kind, body=b""):
    return b"\xff" * 16 + struct.pack("!HB", 19 + len(body), kind) + body


def call_leaf(feeder):
    """An established session with no hold time, which the caller closes."""
    session = feeder.socket(kind=socket.SOCK_STREAM)
    session.settimeout(600)
    capabilities = struct.pack("!BBHBB BBI", 1, 4, 25, 0, 70, 65, 4, AS)
    try:
        session.connect((ADDRESS, 179))
        session.sendall(message(OPEN, struct.pack("!BHH4sBBB", 4, AS, 0, socket.inet_aton(FEEDER),
                                                  len(capabilities) + 2, 2, len(capabilities))
                                + capabilities) + message(KEEPALIVE))
        while read_message(session)[0] != KEEPALIVE:
            pass
    except OSError as error:
        session.close()
        raise AssertionError(f"no session: {error}") from error
    return session


def read_message(session):
    def take(size):
        data = b""
        while len(data) < size:
            if not (more := session.recv(size - len(data))):
                raise ConnectionResetError
            data += more
        return data

    size, kind = struct.unpack("!16xHB", take(19))
    return kind, take(size - 19)


def routes_in(body):
    """How many EVPN routes an UPDATE announces."""
    at, count = 4 + int.from_bytes(body[:2], "big"), 0
    while at < len(body):
        start = at + (4 if body[at] & 0x10 else 3)
        end = start + int.from_bytes(body[at + 2:start], "big")
        if body[at + 1] == 14:
            route = start + 5 + body[start + 3]
            while route < end:
                route, count = route + 2 + body[route + 1], count + 1
        at = end
    return count


def endpoint(index, host):
    """The MAC and the address, as numbers."""
    return 0x06 << 40 | index << 24 | host, subnet(index) + 2 + host


def update(index, vrf, far, hosts):
    vtep = socket.inet_aton(f"10.9.1.{far + 1}")
    head = struct.pack("!BBH4sH", 2, 40, 1, vtep, index) + bytes(14) + b"\x30"
    labels = (L2_VNIS + index).to_bytes(3, "big") + (L3_VNIS + vrf).to_bytes(3, "big")
    routes = b"".join(head + (mac << 40 | 32 << 32 | address).to_bytes(11, "big") + labels
                      for mac, address in (endpoint(index, host) for host in hosts))
    reach = struct.pack("!HBB4sx", 25, 70, 4, vtep) + routes
    communities = struct.pack("!HHI HHI HIH HH4s", 2, AS, L2_VNIS + index, 2, AS, L3_VNIS + vrf,
                              0x030c, 0, 8, 0x0603, 0x0200, vtep)
    attributes = (bytes.fromhex("40010100 400200 40050400000064")
                  + struct.pack("!BBH", 0x90, 14, len(reach)) + reach
                  + struct.pack("!BBB", 0xc0, 16, len(communities)) + communities)
    return message(UPDATE, struct.pack("!HH", 0, len(attributes)) + attributes)


def endpoint_updates(count, vlans, vrfs):
    """Type 2 routes with both labels, shared equally among the VLANs and the far VTEPs."""
    share = count // vlans // FAR_VTEPS
    return b"".join(
        update(index, index % vrfs, far, hosts[first:first + ROUTES_PER_UPDATE])
        for index in range(vlans) for far in range(FAR_VTEPS)
        for hosts in [range(far * share, (far + 1) * share)]
        for first in range(0, share, ROUTES_PER_UPDATE))
