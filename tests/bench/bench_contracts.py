"""The packet rate through leaf, spine and leaf with 10,000 rules, beside that with no contracts."""

import traffic
from comparison import Figure
from harness import Lab, evpn_fabric, wait_for_fabric

PEER = "No rules"
ROUNDS = 7
TRAFFIC_SECONDS = 2
SINK_PORT = 9009

SPREAD = Figure("64-byte frames, 10,000 rules among 100 EPGs", "kpps", least_ratio=0.8)
ONE_PAIR = Figure("The same, all rules between the two EPGs that talk", "kpps", least_ratio=0.8)


def tenant(leaf, pairs, ports):
    """`pairs` consumers and as many providers share a contract for `ports` ports, and ping."""
    lines = ["tenant bench", "vrf blue enforced", "filter ping", "entry icmp", "filter many",
             *(f"entry udp destination-port {SINK_PORT + step - ports // 2}"
               for step in range(ports)),
             "contract many", "subject all", "filter many",
             "contract ping", "subject all", "filter ping"]
    for number in range(pairs):
        for side, verb in (1, "consume"), (2, "provide"):
            lines += [f"epg {verb}{number}", f"class-id {1000 * side + number}", f"{verb} many"]
            lines += ["provide ping", "consume ping"] * (number == 0)
            lines += ["match interface Ethernet1/11"] * (number == 0 and side == leaf)
    return "\n".join(lines)


def rate(backend, pairs, ports):
    """With no pairs there is no tenant, so nothing is classified or tagged either."""
    topology = evpn_fabric()
    for leaf in (1, 2) if pairs else ():
        topology[f"leaf{leaf}"].add_config(tenant(leaf, pairs, ports))
    with Lab(topology, backend) as lab:
        wait_for_fabric(lab)
        frames = traffic.frames_per_second(lab.h1, lab.h2, TRAFFIC_SECONDS)
        rules = lab.leaf1.show("zoning-rule contract many")["rules"]
        assert len(rules) == 2 * pairs * pairs * ports
        assert not pairs or sum(rule["packets"] for rule in rules) >= frames
        return frames / 1e3


def measure(kind, backend):
    if kind == "weft":
        return {SPREAD: rate(backend, 50, 2), ONE_PAIR: rate(backend, 1, 5000)}
    return dict.fromkeys((SPREAD, ONE_PAIR), rate(backend, 0, 0))
