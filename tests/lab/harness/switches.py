"""Weft and FRR switches, driven through their shells."""

import json
import signal

from .nodes import Node
from .waiting import wait_until


class Switch(Node):
    SHELL = None
    TABLES = ()  # Shown when a test fails.

    def _shell_words(self, commands):
        lines = [line.strip() for command in commands for line in command.splitlines()]
        return [self.SHELL, *(word for line in lines if line for word in ("-c", line))]

    def cli(self, *commands):
        """Run commands that must succeed, one a line, and return their text."""
        return self.run(self._shell_words(commands))

    def try_cli(self, *commands, **options):
        """Run commands that may fail, and return the shell's CompletedProcess."""
        return self.attempt(self._shell_words(commands), **options)

    def show(self, what):
        """The JSON form of `show WHAT`, parsed."""
        return json.loads(self.cli(f"show {what.removeprefix('show ')} json"))

    def show_each(self, *subjects):
        """As show(), for several in one run of the shell."""
        text, results = self.cli(*(f"show {what} json" for what in subjects)), []
        for _ in subjects:
            result, end = json.JSONDecoder().raw_decode(text)
            results.append(result)
            text = text[end:].lstrip()
        return results

    def configure(self, *commands):
        return self.cli("configure terminal", *commands)

    def diagnostics(self):
        tables = (f"# show {table}\n{self.try_cli(f'show {table}', timeout=5).stdout}"
                  for table in self.TABLES)
        return super().diagnostics() + "".join(tables)


class WeftSwitch(Switch):
    SETTINGS = {"image": "weft"}
    SHELL = "weftsh"
    TABLES = ("faults", "interface brief", "isis adjacency", "ip route vrf all",
              "bgp l2vpn evpn summary", "nve peers", "mac address-table", "forwarding drops")

    def stop(self):
        self.kill("weftd", signal.SIGTERM)

    def start(self, *options, backend=None):
        """Start the switch again, from its file."""
        backend = backend or self.lab.backend
        options = ["--backend", backend, *options] if backend else options
        self.spawn(["weft", "start", "--config", "/etc/weft/weft.conf", *options])
        wait_until(lambda: self.cli("show version"), f"{self.name} to start")

    def crash(self, daemon):
        """Kill a daemon, and wait for weftd to start another."""
        old = self.kill(daemon)
        wait_until(lambda: self.pid(daemon) not in (None, old), f"a new {daemon}")


class FrrSwitch(Switch):
    SETTINGS = {"image": "frr"}
    SHELL = "vtysh"
    TABLES = ("isis neighbor", "ip route vrf all", "bgp summary", "evpn mac vni all",
              "evpn rmac vni all")
    LOG = "/var/log/frr/frr.log"

    def log(self):
        path = self.path(self.LOG)
        return super().log() + (path.read_text(errors="replace") if path.exists() else "")

    def crash(self, daemon):
        """Kill a daemon, and start it again at once, as watchfrr would."""
        self.kill(daemon)
        self.spawn(["/usr/lib/frr/watchfrr.sh", "start", daemon]).wait()
