"""One route reflector of any make, under the load of clients.c."""

import json
import os
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import memory
import traffic
from comparison import Figure
from harness import Lab, Topology, wait_until
from harness.speakers import birdc, start_bird, start_gobgp

AS = 65000
ADDRESS = "10.9.0.1"
# Long enough for FRR to have gathered its clients into one update group.
QUIET_SECONDS = 2.5
SHELL_PAUSE = 0.05


@dataclass
class Sizes:
    routes: list
    clients: list
    gobgp_routes: int


sizes = Sizes(routes=[100_000, 1_000_000], clients=[10, 50], gobgp_routes=10_000)


def add_options(parser):
    def numbers(text):
        return [int(word) for word in text.split(",")]

    group = parser.add_argument_group("the sizes of the reflector benchmarks")
    group.add_argument("--routes", type=numbers, default=sizes.routes, metavar="N,...")
    group.add_argument("--clients", type=numbers, default=sizes.clients, metavar="N,...")
    group.add_argument("--gobgp-routes", type=int, default=sizes.gobgp_routes, metavar="N")


def take_options(options):
    vars(sizes).update({name: getattr(options, name) for name in vars(sizes)})


@dataclass(frozen=True)
class Load:
    clients: int
    routes: int
    family: str = "evpn"
    per_update: int = 0  # As many as fit.

    def __str__(self):
        return (f"{self.routes:,} {'MAC/IP' if self.family == 'evpn' else 'IPv4'} routes, "
                f"{self.clients} clients{', one route an UPDATE' * (self.per_update == 1)}")

    @property
    def addresses(self):
        return [f"10.9.1.{number + 1}" for number in range(self.clients)]


def add_weft(topology, load):
    """Like BIRD without its kernel protocol, it installs none of the IPv4 routes."""
    topology.weft("reflector", f"""
        feature bgp
        nv overlay evpn
        interface Ethernet1/1
          ip address {ADDRESS}/16
        route-map NOTHING deny 10
        router bgp {AS}
          address-family ipv4 unicast
            table-map NOTHING filter
          neighbor 10.9.1.0/24
            remote-as {AS}
            timers 1 180
            address-family {"l2vpn evpn" if load.family == "evpn" else "ipv4 unicast"}
              send-community extended
              route-reflector-client""")


def add_frr(topology, _):
    topology.frr("reflector", f"""
        frr defaults datacenter
        interface eth1
         ip address {ADDRESS}/16
        router bgp {AS}
         bgp router-id {ADDRESS}
         no bgp default ipv4-unicast
         neighbor CLIENTS peer-group
         neighbor CLIENTS remote-as {AS}
         neighbor CLIENTS timers 1 180
         bgp listen limit 250
         bgp listen range 10.9.1.0/24 peer-group CLIENTS
         address-family l2vpn evpn
          neighbor CLIENTS activate
          neighbor CLIENTS route-reflector-client""")


def add_host(topology, _):
    topology.host("reflector", f"{ADDRESS}/16")


def run_gobgp(node, load):
    start_gobgp(node, AS, [{
        "config": {"neighbor-address": address, "peer-as": AS},
        "transport": {"config": {"passive-mode": True}},
        "route-reflector": {"config": {"route-reflector-client": True}},
        "afi-safis": [{"config": {"afi-safi-name": "l2vpn-evpn"}}],
    } for address in load.addresses])
    wait_until(lambda: node.run("gobgp neighbor").count("Active") == load.clients)


def run_bird(node, load):
    start_bird(node, "protocol direct { ipv4; }\n" + "".join(f"""
        protocol bgp {{
            local as {AS}; neighbor {address} as {AS}; passive; rr client; direct;
            ipv4 {{ import all; export where source = RTS_BGP; }};
        }}""" for address in load.addresses))
    wait_until(lambda: birdc(node, "show protocols").count("Passive") == load.clients)


def processor_seconds(pids):
    """In user space, and in the kernel."""
    rows = [Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split() for pid in pids]
    return [sum(int(row[field]) for row in rows) / os.sysconf("SC_CLK_TCK") for field in (11, 12)]


class Reflector:
    """A lab with its sessions up. The phases announce and withdraw by turns."""

    def __init__(self, kind, load, backend):
        topology = Topology()
        {"weft": add_weft, "frr": add_frr}.get(kind, add_host)(topology, load)
        topology.host("clients", *(f"{address}/16" for address in load.addresses))
        topology.link("reflector:eth1", "clients:eth1", 9000)
        self.kind, self.load = kind, load
        self.lab = Lab(topology, backend)
        self.node = self.lab.reflector

    def __enter__(self):
        load = self.load
        if start := {"gobgp": run_gobgp, "bird": run_bird}.get(self.kind):
            start(self.node, load)
        else:
            wait_until(lambda: "eth1" in self.node.run("ip -4 route") and
                       self.node.run("ss -Hltn sport = 179"))
            time.sleep(QUIET_SECONDS / 2)
        self.clients = self.lab.clients.spawn(
            [traffic.program("clients"), load.family, load.clients, load.routes, load.per_update],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self.clients.stdout.readline() == "up\n", self.lab.clients.log()
        time.sleep(QUIET_SECONDS)
        self.pids = list(self.node.processes())
        return self

    def __exit__(self, *_):
        for program in ("bgpd", "gobgpd", "bird"):  # An orderly end would take seconds.
            if self.kind != "weft" and self.node.pid(program):
                self.node.kill(program)
        self.lab.close()

    def processor_seconds(self):
        """The reflector's own, the kernel's on its behalf, and all of the clients'."""
        return (*processor_seconds(self.pids), sum(processor_seconds([self.clients.pid])))

    def peak_megabytes(self):
        return memory.peak_resident_size(self.node)

    def phase(self):
        print(file=self.clients.stdin, flush=True)
        line = self.clients.stdout.readline()
        assert line, self.lab.clients.log()
        return json.loads(line)

    def phase_with_shell(self):
        """Also returns the longest that a command took meanwhile, in seconds."""
        longest = 0
        with ThreadPoolExecutor(1) as thread:
            phase = thread.submit(self.phase)
            while not phase.done():
                start = time.monotonic()
                self.node.cli("show bgp l2vpn evpn summary")
                longest = max(longest, time.monotonic() - start)
                time.sleep(SHELL_PAUSE)
        return phase.result(), longest


def cycle(reflector, speed=None, size=None):
    """Announce and withdraw. `speed` and `size` are the targets, as ratios."""
    load = reflector.load
    before = reflector.processor_seconds()
    announced, withdrawn = reflector.phase(), reflector.phase()
    own, kernel, clients = (now - then for now, then in zip(reflector.processor_seconds(), before))
    return {
        Figure(f"{load}: announced", "s", most_ratio=speed): announced["seconds"],
        Figure(f"{load}: withdrawn", "s", most_ratio=speed): withdrawn["seconds"],
        Figure(f"{load}: processor time", "s"): own + kernel,
        Figure(f"{load}: of that, in the kernel", "s"): kernel,
        Figure(f"{load}: the clients' processor time", "s"): clients,
        Figure(f"{load}: peak memory", "MB", most_ratio=size): reflector.peak_megabytes(),
    }
