"""A FabricPath fabric of spines and leaves, and a watch on all of its core links at once."""

import socket
import struct
from collections import namedtuple

from .lab import Topology
from .programs import run
from .waiting import wait_until

ETH_P_ALL = 3
FABRICPATH = b"\x89\x03"

SWITCH = """
    feature-set fabricpath
    fabricpath switch-id {number}
    fabricpath timers allocate-delay 1
    fabricpath timers linkup-delay 1
    vlan 10
      mode fabricpath
    interface Ethernet1/1-{ports}
      switchport mode fabricpath
"""


def fabricpath_fabric(spines=2, leaves=2):
    """As evpn_fabric(): hN is 192.168.10.N, on eth11 of leafN, whose switch ID is N00."""
    topology = Topology()
    for spine in range(1, spines + 1):
        topology.weft(f"spine{spine}", SWITCH.format(number=spine * 10, ports=leaves))
        topology[f"spine{spine}"].add_config(
            f"fabricpath domain default\n root-priority {200 - spine}")
    for leaf in range(1, leaves + 1):
        topology.weft(f"leaf{leaf}", SWITCH.format(number=leaf * 100, ports=spines))
        topology[f"leaf{leaf}"].add_config("interface Ethernet1/11\n switchport access vlan 10")
        topology.host(f"h{leaf}", f"192.168.10.{leaf}/24", f"fd00:10::{leaf}/64")
        topology.link(f"h{leaf}:eth1", f"leaf{leaf}:eth11")
        for spine in range(1, spines + 1):
            topology.link(f"leaf{leaf}:eth{spine}", f"spine{spine}:eth{leaf}")
    return topology


def wait_for_fabricpath(lab, roots=(10, 20)):
    """Until every switch forwards on all its core ports, and has both trees, reaching all."""
    def lsps_once_settled(switch):
        topologies, trees, *databases = switch.show_each(
            "fabricpath topology 0", "fabricpath multicast trees topology 0",
            "fabricpath isis database", "fabricpath isis database mgroup")
        assert all(port["forwarding"] for port in topologies["topologies"][0]["ports"])
        assert tuple(tree["root_switch_id"] for tree in trees["trees"]) == roots
        assert all(sum(len(branch["switch_ids"]) for branch in tree["branches"])
                   == len(lab.weft_switches) - 1 for tree in trees["trees"])
        return frozenset((lsp["lsp_id"], lsp["sequence"], number)
                         for number, database in enumerate(databases) for lsp in database["lsps"])

    # If all hold the same LSPs, none has a change still to hear of.
    wait_until(lambda: len(set(map(lsps_once_settled, lab.weft_switches))) == 1,
               "FabricPath to settle")


# The outer addresses are a MAC, or SWITCH.SUB-SWITCH.LOCAL.
Hop = namedtuple("Hop", "switch device destination source ftag ttl vlan")


class CoreWatch:
    """The FabricPath frames that switches send and that hold the bytes `mark`."""

    def __init__(self, lab, mark):
        self._lab, self._mark, self._frames = lab, mark, []
        self._sockets = {
            switch: switch.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(ETH_P_ALL))
            for switch in lab.weft_switches}

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._read()
        for each in self._sockets.values():
            each.close()

    def _read(self):
        for switch, each in self._sockets.items():
            switch.call(lambda: self._drain(switch, each))  # Devices are named in their own node.

    def _drain(self, switch, listener):
        try:
            while True:
                frame, (device, _, kind, *_) = listener.recvfrom(65536, socket.MSG_DONTWAIT)
                if (kind == socket.PACKET_OUTGOING and device.startswith("eth")
                        and frame[12:14] == FABRICPATH and self._mark in frame):
                    self._frames.append((switch.name, device, frame))
        except BlockingIOError:
            pass

    def __len__(self):
        self._read()
        return len(self._frames)

    def _write_capture(self):
        """tshark 4.0 takes the last four bytes of such a frame for its FCS, so they are added."""
        path = self._lab.directory / "core.pcap"
        records = (struct.pack("=4I", 0, 0, len(frame) + 4, len(frame) + 4) + frame + bytes(4)
                   for _, _, frame in self._frames)
        path.write_bytes(struct.pack("=I2H4I", 0xa1b2c3d4, 2, 4, 0, 0, 65540, 1)
                         + b"".join(records))
        return path

    def ports_used(self, switch):
        return {device for name, device, _ in self._frames if name == switch}

    def hops(self):
        """After the watch: each frame's header, as tshark reads it."""
        if not self._frames:
            return []
        names = ("d_hmac_mc", "swid", "sswid", "lid", "ftag", "ttl")
        fields = [word for name in names for word in ("-e", f"cfp.{name}")]
        lines = run("tshark", "-n", "-r", self._write_capture(), "-Y", "cfp && !_ws.malformed",
                    "-T", "fields", *fields, "-e", "vlan.id").stdout.splitlines()
        assert len(lines) == len(self._frames), "tshark finds a frame malformed"
        return sorted(self._hop(switch, device, line)
                      for (switch, device, _), line in zip(self._frames, lines))

    @staticmethod
    def _hop(switch, device, line):
        group, *parts, ftag, ttl, vlan = line.split("\t")
        addresses = [".".join(str(int(number, 0)) for number in address)
                     for address in zip(*(part.split(",") for part in parts))]
        return Hop(switch, device, group or addresses[0], addresses[-1], int(ftag), int(ttl),
                   int(vlan.split(",")[0]))
