"""How soon after a host's gratuitous ARP at a new leaf the traffic from a third leaf arrives there.

This kernel has no VRFs, so FRR routes at the ingress leaf alone, in the default table. Weft routes
at both ends, through an L3 VNI.
"""

import socket
import statistics
import struct
import time

import traffic
from comparison import Figure
from harness import Lab, evpn_fabric, wait_for_fabric

ROUNDS = 3
MOVES = 4  # One more would be a duplicate.
QUIET_SECONDS = 1
RATE = 4000
GATEWAY_MAC = "00:00:22:22:33:33"
SO_TIMESTAMP = 29
ETH_P_IP = 0x0800

BRIDGED = Figure("From a moved host's ARP to its first bridged packet", "ms", most=50)
ROUTED = Figure("The same for a routed packet", "ms", most=50)

WEFT_GATEWAY = """
    fabric forwarding anycast-gateway-mac 0000.2222.3333
    vlan 20
    vrf context blue
      vni 50001 l3
      rd auto
      address-family ipv4 unicast
        route-target both auto evpn
    interface nve1
      member vni 50001 associate-vrf
    interface Vlan10
      vrf member blue
      ip address 192.168.10.254/24
      fabric forwarding mode anycast-gateway
    interface Vlan20
      vrf member blue
      ip address 192.168.20.254/24
      fabric forwarding mode anycast-gateway
    interface Ethernet1/12
      switchport access vlan {vlan}"""


def add_gateway(plan, kind, is_first):
    """Port 12 is the first leaf's way to another subnet, and the others' way to the roamer."""
    if kind == "weft":
        plan.add_config(WEFT_GATEWAY.format(vlan=20 if is_first else 10))
        return
    plan.commands += [f"ip link set br10 address {GATEWAY_MAC}",
                      "ip address add 192.168.10.254/24 dev br10",
                      "sysctl -q net.ipv4.conf.br10.arp_accept=1 net.ipv4.ip_forward=1"]
    plan.commands += [f"ip link set eth12 address {GATEWAY_MAC}",
                      "ip address add 192.168.20.254/24 dev eth12"] if is_first \
        else ["ip link set eth12 master br10"]


def build(kind):
    topology = evpn_fabric([kind], [kind] * 3)
    topology.host("outsider", "192.168.20.1/24")
    topology.host("roamer", sysctls={"net.ipv6.conf.default.disable_ipv6": 1})
    topology.link("outsider:eth1", "leaf1:eth12")
    for leaf in (1, 2, 3):
        add_gateway(topology[f"leaf{leaf}"], kind, leaf == 1)
        if leaf > 1:
            topology.link(f"roamer:eth{leaf}", f"leaf{leaf}:eth12")
    return topology


def move(roamer, device, mac, address):
    """Returns the seconds until a packet arrives, by the kernel's stamp on it."""
    mac, address = bytes.fromhex(mac.replace(":", "")), socket.inet_aton(address)
    announcement = b"\xff" * 6 + mac + struct.pack("!HHHBBH", 0x0806, 1, ETH_P_IP, 6, 4, 1) \
        + mac + address + bytes(6) + address
    with roamer.socket(socket.AF_PACKET, socket.SOCK_RAW) as link:
        link.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMP, 1)
        link.settimeout(10)
        link.bind((device, ETH_P_IP))
        time.sleep(QUIET_SECONDS)
        began = time.time()
        link.send(announcement)
        while True:
            frame, ((_, _, stamp),), _, _ = link.recvmsg(64, 64)
            seconds, microseconds = struct.unpack("@ll", stamp)
            if frame[:6] == mac and seconds + microseconds / 1e6 > began:
                return seconds + microseconds / 1e6 - began


def follow(lab, sender, number, routed):
    mac, address = f"02:00:00:00:0a:{number}", f"192.168.10.{number}"
    source = sender.spawn([traffic.program(), "send", "eth1", sender.mac(),
                           GATEWAY_MAC if routed else mac, sender.address, address,
                           traffic.LONGEST_SECONDS, RATE])
    move(lab.roamer, "eth2", mac, address)
    times = [move(lab.roamer, f"eth{3 - turn % 2}", mac, address) for turn in range(MOVES)]
    source.terminate()
    source.wait()
    return statistics.median(times) * 1e3


def measure(kind, backend):
    with Lab(build(kind), backend) as lab:
        wait_for_fabric(lab)
        return {BRIDGED: follow(lab, lab.h1, 98, routed=False),
                ROUTED: follow(lab, lab.outsider, 99, routed=True)}
