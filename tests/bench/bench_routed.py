"""Routed traffic through leaf, spine and leaf, beside bridged traffic in a fabric with no SVI."""

import traffic
from comparison import Figure
from harness import Lab, evpn_fabric, wait_for_fabric, wait_until

ROUNDS = 7
PEER = "Bridged"
TRAFFIC_SECONDS = 2
GATEWAY_MAC = "02:00:00:00:00:aa"

FRAME_RATE = Figure("64-byte frames, routed in an L3 VNI", "kpps", least_ratio=0.9)
TCP_RATE = Figure("One TCP stream on that path", "Gbit/s")


def give_own_subnet(topology, n):
    topology[f"leaf{n}"].add_config(f"""
        fabric forwarding anycast-gateway-mac {GATEWAY_MAC}
        vrf context red
          vni 50001 l3
          address-family ipv4 unicast
            route-target both auto evpn
        vlan 2{n}
          vn-segment 1002{n}
        interface Vlan2{n}
          vrf member red
          ip address 192.168.2{n}.254/24
          fabric forwarding mode anycast-gateway
        interface Ethernet1/11
          switchport access vlan 2{n}
        interface nve1
          member vni 1002{n}
            ingress-replication protocol bgp
          member vni 50001 associate-vrf""")
    topology.host(f"h{n}", f"192.168.2{n}.1/24",
                  commands=[f"ip route add default via 192.168.2{n}.254"])


def measure(kind, backend):
    topology = evpn_fabric(spines=["weft"] * 2)
    routed = kind == "weft"
    if routed:
        for leaf in 1, 2:
            give_own_subnet(topology, leaf)
    with Lab(topology, backend) as lab:
        if routed:
            wait_until(lambda: lab.h2.ping("192.168.22.254"))
        wait_for_fabric(lab)
        frames = traffic.frames_per_second(lab.h1, lab.h2, TRAFFIC_SECONDS,
                                           GATEWAY_MAC if routed else None)
        return {FRAME_RATE: frames / 1e3,
                TCP_RATE: traffic.tcp_bits_per_second(lab.h1, lab.h2, TRAFFIC_SECONDS) / 1e9}
