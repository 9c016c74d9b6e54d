"""Small IS-IS networks of Weft and FRR switches, described once for both.

Switch N has the loopbacks 10.0.0.N and fd00::N. Every link costs 10 and carries both families.
"""

from harness import Topology, wait_until
from harness.fabric import KERNEL_FORWARDING

SECRET = "example-only-secret"
LEVELS = {"level-1": "level-1", "level-2": "level-2-only", "level-1-2": "level-1-2"}


class Network(Topology):
    """Switches whose names start with f run FRR. With `md5`, everything is authenticated."""

    def __init__(self, md5=False):
        super().__init__()
        self.md5 = md5
        self.numbers = {}

    def switch(self, name, level="level-2", area=1):
        number = self.numbers[name] = len(self.numbers) + 1
        net = f"49.{area:04}.0000.0000.{number:04}.00"
        if name.startswith("f"):
            self._add_frr(name, number, net, level)
        else:
            self._add_weft(name, number, net, level)

    def _add_weft(self, name, number, net, level):
        self.weft(name, f"""
            hostname {name}
            key chain K
              key 7
                key-string {SECRET}
            interface loopback0
              ip address 10.0.0.{number}/32
              ipv6 address fd00::{number}/128
              isis metric 10
              ip router isis CORE
              ipv6 router isis CORE
            router isis CORE
              net {net}
              is-type {level}
              {"authentication key-chain K" if self.md5 else ""}""")

    def _add_frr(self, name, number, net, level):
        passwords = (f"{scope}-password md5 {SECRET} authenticate snp validate"
                     for scope in ("area", "domain") if self.md5)
        self.frr(name, f"""
            hostname {name}
            no zebra nexthop kernel enable
            interface lo
             ip address 10.0.0.{number}/32
             ipv6 address fd00::{number}/128
             ip router isis CORE
             ipv6 router isis CORE
             isis passive
            router isis CORE
             is-type {LEVELS[level]}
             lsp-gen-interval 1
             spf-interval 1
             net {net}""", sysctls=KERNEL_FORWARDING | {"net.ipv6.conf.default.accept_dad": 0})
        self[name].config += "".join(f" {line}\n" for line in passwords)

    def port(self, name, port, subnet=None, point_to_point=True):
        """Without the first three numbers of a subnet, the port is unnumbered."""
        number = self.numbers[name]
        if name.startswith("f"):
            lines = [f"interface eth{port}",
                     f"ip address {subnet}.{number}/24" if subnet
                     else f"ip address 10.0.0.{number}/32",
                     "isis hello-interval 1", "isis csnp-interval 1",
                     f"isis password md5 {SECRET}" if self.md5 else ""]
        else:
            lines = [f"interface Ethernet1/{port}",
                     f"ip address {subnet}.{number}/24" if subnet
                     else "medium p2p\n ip unnumbered loopback0",
                     "ipv6 address use-link-local-only", "isis metric 10",
                     "isis authentication key-chain K" if self.md5 else ""]
        lines[2:2] = ["ip router isis CORE", "ipv6 router isis CORE",
                      "isis network point-to-point" if point_to_point else ""]
        self[name].add_config("\n ".join(lines))
        return f"{name}:eth{port}"

    def join(self, one, other, subnet=None, mtu=1500):
        """Each end is a name and a port's number."""
        self.link(self.port(*one, subnet), self.port(*other, subnet), mtu)


def routes(switch):
    """A switch's IS-IS routes, as {prefix: (metric, the ports' numbers)}."""
    if switch.name.startswith("f"):
        tables = switch.show("ip route isis") | switch.show("ipv6 route isis")
        return {prefix: (route["metric"],
                         {int(hop["interfaceName"][3:]) for hop in route["nexthops"]})
                for prefix, (route, *_) in tables.items() if route.get("installed")}
    table = switch.show("isis route")["routes"] + switch.show("isis ipv6 route")["routes"]
    return {route["prefix"]: (route["metric"],
                              {int(hop["interface"].split("/")[1]) for hop in route["next_hops"]})
            for route in table if route["next_hops"]}


def wait_for_route(switch, prefix, metric, ports):
    wait_until(lambda: routes(switch).get(prefix) == (metric, ports),
               f"{switch.name} to reach {prefix} at {metric} by {ports}")
