"""A topology described in Python, and the lab that `weft lab` builds from it."""

import itertools
import json
import os
import re
import shutil
import subprocess
import tempfile
import textwrap
from dataclasses import dataclass, field
from pathlib import Path

from .nodes import Bridge, Host
from .programs import WEFT, run
from .switches import FrrSwitch, WeftSwitch

# The daemon that FRR needs for each kind of line. zebra and staticd always run.
FRR_DAEMONS = {
    "bfdd": r"^\s*(bfd|isis bfd|neighbor \S+ bfd)",
    "bgpd": r"^router bgp",
    "isisd": r"^router isis",
    "ospfd": r"^router ospf\b",
    "pimd": r"^\s*ip (pim|igmp|msdp)",
    "pim6d": r"^\s*ipv6 (pim|mld)",
}


@dataclass
class NodePlan:
    kind: type
    config: str = ""
    commands: list = field(default_factory=list)
    settings: dict = field(default_factory=dict)  # Further keys of the topology file.
    daemons: tuple = ()

    def add_config(self, text):
        self.config += textwrap.dedent(text).strip("\n") + "\n"


class Topology:
    """Nodes and links. `commands` run in a node once it is up, and `topology[name]` amends one."""

    def __init__(self):
        self.nodes = {}
        self.links = []
        self.macs = {}  # By NODE:DEVICE. The others are random.

    def __getitem__(self, name):
        return self.nodes[name]

    def _add(self, name, kind, config="", commands=(), daemons=(), guest=False, **settings):
        """A `guest` has Debian's kernel to itself, with VRFs, bonds and multicast routing."""
        if guest:
            settings["kind"] = "guest"
        self.nodes[name] = NodePlan(kind, "", list(commands), settings, daemons)
        self.nodes[name].add_config(config)

    def weft(self, name, config="", commands=(), **settings):
        self._add(name, WeftSwitch, config, commands, **settings)

    def frr(self, name, config="", commands=(), daemons=(), **settings):
        """FRR runs the daemons that its configuration needs, and any further `daemons`."""
        self._add(name, FrrSwitch, config, commands, daemons, **settings)

    def host(self, name, *addresses, mac=None, commands=(), **settings):
        """The addresses and the MAC are for eth1."""
        if mac:
            self.macs[f"{name}:eth1"] = mac
        setup = [f"ip address add {address} dev eth1{' nodad' * (':' in address)}"
                 for address in addresses]
        self._add(name, Host, commands=[*setup, *commands], **settings)

    def bridge(self, name):
        self._add(name, Bridge)

    def link(self, one, other, mtu=1500):
        """Each end is NODE:DEVICE."""
        self.links.append({"endpoints": [one, other], "mtu": mtu})

    def splice(self, end, name):
        """Put a bridge into the link at `end`, so that it can be cut with no loss of carrier."""
        link = next(link for link in self.links if end in link["endpoints"])
        self.links.remove(link)
        self.bridge(name)
        for port, old_end in enumerate(link["endpoints"], 1):
            self.link(old_end, f"{name}:eth{port}", link["mtu"])

    def _endpoint(self, end):
        node, device = end.split(":")
        return {"node": node, "interface": device, "mac": self.macs.get(end)}

    def write(self, directory, name):
        nodes = {node: write_node(directory, node, plan) for node, plan in self.nodes.items()}
        links = [{**link, "endpoints": [self._endpoint(end) for end in link["endpoints"]]}
                 for link in self.links]
        content = {"name": name, "topology": {"nodes": nodes, "links": links}}
        path = directory / "lab.clab.yml"
        path.write_text(json.dumps(content, indent=1).replace("$", "$$"))  # JSON is YAML too.
        return path


def write_node(directory, name, plan):
    node = {**plan.kind.SETTINGS, "exec": plan.commands, **plan.settings}
    if node.get("kind") == "guest":  # Its bridges have no firewall hooks to turn off.
        node["sysctls"] = {key: value for key, value in node.get("sysctls", {}).items()
                           if not key.startswith("net.bridge.")}
    files = {}
    if plan.kind is WeftSwitch:
        files["/etc/weft/weft.conf"] = plan.config
    if plan.kind is FrrSwitch:
        needed = [daemon for daemon, pattern in FRR_DAEMONS.items()
                  if daemon in plan.daemons or re.search(pattern, plan.config, re.MULTILINE)]
        files["/etc/frr/frr.conf"] = f"log file {FrrSwitch.LOG}\n{plan.config}"
        files["/etc/frr/daemons"] = 'frr_global_options="-P 0"\nzebra_options="-s 90000000"\n' \
            + "".join(f"{daemon}=yes\n" for daemon in needed)
    for target, text in files.items():
        source = directory / f"{name}.{Path(target).name}"
        source.write_text(text)
        node["binds"] = [*node.get("binds", []), f"{source}:{target}"]
    return node


class Lab:
    """A running lab, from a Topology or a topology file. Its nodes are attributes: lab.leaf1."""

    _numbers = itertools.count(1)

    def __init__(self, topology, backend=None):
        self.name = f"test-{os.getpid()}-{next(self._numbers)}"
        self.backend = backend
        self.directory = Path(tempfile.mkdtemp(prefix=f"weft-{self.name}-"))
        self.record = Path("/run/weft-lab") / self.name
        self.nodes = {}
        self.children = []
        # This takes the lab down when its input closes, so even a killed test leaves nothing.
        self._janitor = subprocess.Popen(
            ["sh", "-c", 'read -r _; "$0" lab down --name "$1" && rm -rf "$2"',
             WEFT, self.name, self.directory],
            stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, start_new_session=True)
        try:
            self._bring_up(topology)
        except BaseException:
            self.close()
            raise

    def _bring_up(self, topology):
        if isinstance(topology, Topology):
            path = topology.write(self.directory, self.name)
        else:  # A copy, since switches may save to their bound files.
            path = shutil.copytree(topology.parent, self.directory / "files") / topology.name
        options = ["--backend", self.backend] if self.backend else []
        run(WEFT, "lab", "up", "-t", path, "--name", self.name, *options, timeout=300)
        kinds = {"weft": WeftSwitch, "frr": FrrSwitch, "host": Host, "bridge": Bridge}
        for record in sorted(self.record.iterdir()):
            self.nodes[record.name] = kinds[(record / "role").read_text()](self, record.name)

    def __getitem__(self, name):
        return self.nodes[name]

    def __getattr__(self, name):
        if name not in self.__dict__.get("nodes", {}):
            raise AttributeError(f"the lab has no node {name}")
        return self.nodes[name]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def _of_kind(self, *kinds):
        return [node for node in self.nodes.values() if isinstance(node, kinds)]

    @property
    def hosts(self):
        return self._of_kind(Host)

    @property
    def switches(self):
        return self._of_kind(WeftSwitch, FrrSwitch)

    @property
    def weft_switches(self):
        return self._of_kind(WeftSwitch)

    def close(self):
        self._janitor.stdin.close()
        status = self._janitor.wait()
        for child in self.children:
            child.wait()
        self.nodes = {}
        assert status == 0, f"lab {self.name} did not go down"
