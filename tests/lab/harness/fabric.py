"""The standard VXLAN EVPN fabric, in which each switch is Weft or FRR.

    spineS  10.0.0.S   ethL to leafL, 10.S.L.0/31; reflects the leaves' routes in AS 65000
    leafL   10.0.1.L   ethS to spineS, 10.S.L.1/31; eth11 to hL in VLAN 10, which is VNI 10010
    hL      192.168.10.L/24, fd00:10::L/64, 02:00:00:00:0a:0L

IS-IS, with the tag CORE, joins the loopbacks.
"""

import itertools
from dataclasses import dataclass
from pathlib import Path

from .lab import Topology
from .waiting import wait_until

FABRIC_MTU = 9216
VETH_METRIC = 4  # Ours for 10 Gbit/s. FRR is given the same, so that mixed paths are equal.


@dataclass
class Switch:
    is_spine: bool
    number: int
    peer_count: int
    unnumbered: bool

    @property
    def name(self):
        return f"{'spine' if self.is_spine else 'leaf'}{self.number}"

    @property
    def loopback(self):
        return f"10.0.{int(not self.is_spine)}.{self.number}"

    @property
    def net(self):
        return f"49.0001.0000.{int(not self.is_spine):04}.{self.number:04}.00"

    @property
    def ports(self):
        """The port to a peer has the peer's number."""
        return range(1, self.peer_count + 1)

    @property
    def neighbors(self):
        return [f"10.0.{int(self.is_spine)}.{peer}" for peer in self.ports]

    def address(self, port):
        if self.is_spine:
            return f"10.{self.number}.{port}.0/31"
        return f"10.{port}.{self.number}.1/31"


def add_weft_underlay(topology, switch):
    topology.weft(switch.name, f"""
        hostname {switch.name}
        feature isis
        interface loopback0
          ip address {switch.loopback}/32
          ip router isis CORE""")
    plan = topology[switch.name]
    for port in switch.ports:
        address = "unnumbered loopback0" if switch.unnumbered else f"address {switch.address(port)}"
        plan.add_config(f"""
            interface Ethernet1/{port}
              no switchport
              mtu {FABRIC_MTU}
              {"medium p2p" if switch.unnumbered else "isis network point-to-point"}
              ip {address}
              ip router isis CORE""")
    plan.add_config(f"""
        router isis CORE
          net {switch.net}
          is-type level-2""")


def add_weft(topology, switch):
    add_weft_underlay(topology, switch)
    plan = topology[switch.name]
    plan.add_config("feature bgp\nnv overlay evpn")
    for neighbor in switch.neighbors:
        plan.add_config(f"""
            router bgp 65000
              router-id {switch.loopback}
              neighbor {neighbor}
                remote-as 65000
                update-source loopback0
                address-family l2vpn evpn
                  send-community extended
                  {"route-reflector-client" if switch.is_spine else ""}""")
    if not switch.is_spine:
        plan.add_config(WEFT_LEAF)


WEFT_LEAF = """
    feature nv overlay
    feature vn-segment-vlan-based
    vlan 10
      vn-segment 10010
    interface Ethernet1/11
      switchport
      switchport access vlan 10
    interface nve1
      no shutdown
      host-reachability protocol bgp
      source-interface loopback0
      member vni 10010
        ingress-replication protocol bgp
    evpn
      vni 10010 l2
        rd auto
        route-target both auto"""


def add_frr_underlay(topology, switch):
    """FRR, with its timers at their shortest.

    With the kernel's next-hop groups, FRR 8.4 fails to use a link again after it has been down.
    """
    topology.frr(switch.name, f"""
        frr defaults datacenter
        hostname {switch.name}
        no zebra nexthop kernel enable
        router isis CORE
         is-type level-2-only
         lsp-gen-interval 1
         spf-interval 1
         spf-delay-ietf init-delay 0 short-delay 0 long-delay 0 holddown 0 time-to-learn 0
         net {switch.net}
        interface lo
         ip address {switch.loopback}/32
         ip router isis CORE
         isis metric 1
         isis passive""", sysctls=dict(KERNEL_FORWARDING))
    plan = topology[switch.name]
    for port in switch.ports:
        plan.add_config(f"""
            interface eth{port}
             ip address {f"{switch.loopback}/32" if switch.unnumbered else switch.address(port)}
             ip router isis CORE
             isis network point-to-point
             isis metric {VETH_METRIC}
             isis hello-interval 1
             isis psnp-interval 1""")


def add_frr(topology, switch):
    add_frr_underlay(topology, switch)
    plan = topology[switch.name]
    plan.add_config(f"""
        router bgp 65000
         bgp router-id {switch.loopback}
         no bgp default ipv4-unicast
         coalesce-time 0
         neighbor FABRIC peer-group
         neighbor FABRIC remote-as 65000
         neighbor FABRIC update-source {switch.loopback}
         neighbor FABRIC timers connect 1""")
    plan.config += "".join(f" neighbor {each} peer-group FABRIC\n" for each in switch.neighbors)
    plan.add_config(f"""
        address-family l2vpn evpn
         neighbor FABRIC activate
         {"neighbor FABRIC route-reflector-client" if switch.is_spine else "advertise-all-vni"}
        exit-address-family""")
    if not switch.is_spine:
        plan.commands += kernel_vtep(switch.loopback)


# The kernel at its best: flows spread over paths, and no firewall hooks in the bridge.
KERNEL_FORWARDING = {
    "net.ipv4.fib_multipath_hash_policy": 1,
    "net.ipv4.conf.all.ignore_routes_with_linkdown": 1,
    "net.ipv4.conf.all.rp_filter": 0,
    "net.ipv4.conf.default.rp_filter": 0,
}
if Path("/proc/sys/net/bridge").exists():
    KERNEL_FORWARDING |= {f"net.bridge.bridge-nf-call-{table}": 0
                          for table in ("iptables", "ip6tables", "arptables")}


def kernel_vtep(source):
    return [
        "ip link add br10 type bridge",
        f"ip link add vni10010 mtu {FABRIC_MTU - 50} type vxlan id 10010 local {source} "
        "dstport 4789 nolearning noudpcsum",
        "ip link set br10 addrgenmode none",
        "ip link set vni10010 addrgenmode none master br10",
        "ip link set vni10010 type bridge_slave learning off",
        "ip link set eth11 master br10",
        "ip link set vni10010 up",
        "ip link set br10 up",
    ]


def evpn_fabric(spines=("weft",), leaves=("weft", "weft"), unnumbered=False, host_mtu=1500):
    """A Topology, which the caller may amend. Each spine and leaf is "weft" or "frr"."""
    add = {"weft": add_weft, "frr": add_frr}
    topology = Topology()
    for spine, kind in enumerate(spines, 1):
        add[kind](topology, Switch(True, spine, len(leaves), unnumbered))
    for leaf, kind in enumerate(leaves, 1):
        add[kind](topology, Switch(False, leaf, len(spines), unnumbered))
        for spine in range(1, len(spines) + 1):
            topology.link(f"leaf{leaf}:eth{spine}", f"spine{spine}:eth{leaf}", FABRIC_MTU)
    for leaf in range(1, len(leaves) + 1):
        topology.host(f"h{leaf}", f"192.168.10.{leaf}/24", f"fd00:10::{leaf}/64",
                      mac=f"02:00:00:00:0a:{leaf:02x}")
        topology.link(f"h{leaf}:eth1", f"leaf{leaf}:eth11", host_mtu)
    return topology


def paths(switch, address):
    """The devices through which Linux's table on a switch reaches an address."""
    routes = switch.ip(f"route show {address}")
    return {hop["dev"] for route in routes for hop in route.get("nexthops", [route])}


def wait_for_fabric(lab, hosts=None):
    """Wait until the leaves reach each other through every spine, and the hosts do too."""
    spines = [name for name in lab.nodes if name.startswith("spine")]
    leaves = [name for name in lab.nodes if name.startswith("leaf")]
    for here, there in itertools.permutations(leaves, 2):
        wait_until(lambda: len(paths(lab[here], f"10.0.1.{there[4:]}")) == len(spines),
                   f"{here} to reach {there} through every spine")
    standard = [lab[f"h{leaf[4:]}"] for leaf in leaves]
    for here, there in itertools.permutations(standard if hosts is None else hosts, 2):
        wait_until(lambda: here.ping(there, timeout=0.3), f"{here} to reach {there}")
    return lab
