"""Public NX-OS fabrics, each switch started from its own unchanged file."""

import itertools
import re

from harness import Stream, Topology, wait_until

LENIENT = "weft start --lenient --config /etc/weft/weft.conf"


def load(directory, **settings):
    topology = Topology()
    for path in sorted(directory.glob("*.cfg")):
        topology.weft(path.stem.lower(), path.read_text(), **settings)
    return topology


def assert_forwarding(lab):
    wait_until(lambda: lab.h1.ping(lab.h2, timeout=0.3))
    with Stream(lab.h1, lab.h2) as there, Stream(lab.h2, lab.h1) as back:
        pass
    assert (there.lost, back.lost, there.duplicates, back.duplicates) == (0, 0, 0, 0)


def test_isis_ir_bridges_between_its_leaves(start_lab, corpus):
    topology = load(corpus / "nxos/isis-ir")
    for leaf, spine in itertools.product((1, 2), repeat=2):
        topology.link(f"leaf0{leaf}:eth{spine}", f"spine0{spine}:eth{leaf}", 1600)
    for leaf in 1, 2:
        topology.host(f"h{leaf}", f"10.0.0.{leaf}/24")
        topology.link(f"h{leaf}:eth1", f"leaf0{leaf}:eth41")
    lab = start_lab(topology)
    for leaf in lab.leaf01, lab.leaf02:
        wait_until(lambda: len(leaf.ip("route show root 192.168.250.0/24")[0]["nexthops"]) == 2)
    assert_forwarding(lab)


def test_static_l3vni_routes_between_its_ports(start_lab, corpus):
    topology = load(corpus / "nxos/static-l3vni", cmd=LENIENT)
    topology.link("nx-1:eth1", "nx-2:eth1", 1600)
    for n in 1, 2:
        topology.host(f"h{n}", f"192.168.{n}0.1/24",
                      commands=[f"ip route add default via 192.168.{n}0.254"])
        topology.link(f"h{n}:eth1", f"nx-{n}:eth2")
    lab = start_lab(topology)
    assert_forwarding(lab)
    (route,) = lab["nx-1"].show("ip route 192.168.20.1 vrf TENANT-777")["routes"]
    assert [(hop["address"], hop["vni"]) for hop in route["next_hops"]] == [("2.2.2.2", 100777)]
    for switch in lab.weft_switches:
        findings = switch.attempt("weft check /etc/weft/weft.conf").stderr
        assert set(re.findall(r': (?:unsupported|error): "?(\S+)', findings)) <= {"copp"}
