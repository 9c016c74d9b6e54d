"""An EVPN fabric whose underlay is FRR's ospfd, running beside Weft on the leaves."""

from harness import Stream, Topology, wait_until
from harness.fabric import WEFT_LEAF

OSPF_PORT = """
    interface eth{port}
     ip ospf area 0
     ip ospf network point-to-point
     ip ospf hello-interval 1
     ip ospf dead-interval 20"""


def leaf(here):
    return f"""
        feature bgp
        nv overlay evpn
        interface loopback0
          ip address 10.0.1.{here}/32
        interface Ethernet1/1
          ip address 10.1.1.{here}/24
        interface Ethernet1/2
          ip address 10.1.2.{here}/24
        router bgp 65000
          router-id 10.0.1.{here}
          neighbor 10.0.1.{3 - here}
            remote-as 65000
            update-source loopback0
            address-family l2vpn evpn
              send-community extended"""


def start_ospfd(switch):
    """FRR's daemons, with every file of theirs in the node's own /run."""
    directory = "/run/ospf"
    switch.run(f"install -d -o frr -g frr {directory} /run/frr")
    switch.path(f"{directory}/ospfd.conf").write_text(
        "router ospf\n timers throttle spf 0 10 100\n timers throttle lsa all 0\n"
        " timers lsa min-arrival 0\ninterface lo\n ip ospf area 0"
        + OSPF_PORT.format(port=1) + OSPF_PORT.format(port=2) + "\n")
    common = f"-P 0 -z {directory}/zserv --vty_socket {directory}"
    switch.spawn(f"/usr/lib/frr/zebra {common} -i {directory}/zebra.pid -f /dev/null")
    wait_until(switch.path(f"{directory}/zserv").exists)
    switch.spawn(f"/usr/lib/frr/ospfd {common} -i {directory}/ospfd.pid -f {directory}/ospfd.conf")


def ports_to(switch, address):
    return {hop["interface"] for route in switch.show(f"ip route {address}")["routes"]
            if (route["protocol"], route["instance"]) == ("kernel", "ospf")
            for hop in route["next_hops"] if hop["active"]}


def test_tunnels_follow_ospf_and_never_the_management_default(start_lab):
    topology = Topology()
    topology.host("gateway", "172.20.0.1/24")
    for n in (1, 2):
        topology.weft(f"leaf{n}", leaf(n))
        topology[f"leaf{n}"].add_config(WEFT_LEAF)
        topology.host(f"h{n}", f"192.168.10.{n}/24")
        topology.link(f"h{n}:eth1", f"leaf{n}:eth11")
        topology.link(f"leaf1:eth{n}", f"leaf2:eth{n}", 1600)
    topology.link("gateway:eth1", "leaf1:oob")
    topology["leaf1"].commands += ["ip address add 172.20.0.2/24 dev oob",
                                   "ip route add default via 172.20.0.1"]
    lab = start_lab(topology)
    assert lab.leaf1.ping("172.20.0.1", timeout=10)
    assert lab.leaf1.show("ip route 10.0.1.2")["routes"] == []

    for switch in lab.leaf1, lab.leaf2:
        start_ospfd(switch)
    wait_until(lambda: ports_to(lab.leaf1, "10.0.1.2") == {"Ethernet1/1", "Ethernet1/2"})
    with Stream(lab.h1, lab.h2, flows=16) as stream:
        lab.leaf2.link_down("eth1")
    assert stream.duplicates == 0
    assert ports_to(lab.leaf1, "10.0.1.2") == {"Ethernet1/2"}

    lab.leaf1.kill("ospfd")
    wait_until(lambda: not any(peer["up"] for peer in lab.leaf1.show("nve peers")["peers"]))
    assert lab.leaf1.ip("route show default")
