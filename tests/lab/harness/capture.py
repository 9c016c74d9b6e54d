"""Packets recorded by tcpdump, and read by tshark."""

import itertools
import signal
import subprocess
from xml.etree import ElementTree

from .programs import run
from .waiting import wait_until

PACKET_LIMIT = 200000


class Capture:
    """It can be read while it runs, so a test can wait for a packet to appear."""

    _numbers = itertools.count(1)

    def __init__(self, node, device, expression, direction):
        self.path = node.lab.directory / f"{node.name}-{device}-{next(self._numbers)}.pcap"
        self._tcpdump = node.spawn(
            ["tcpdump", "--immediate-mode", "-U", "-p", "-Z", "root", "-B", 32768, "-s", 16384,
             "-c", PACKET_LIMIT, "-Q", direction, "-i", device, "-w", "-", expression],
            stdout=(file := self.path.open("wb")), stderr=subprocess.PIPE)
        file.close()
        said = ""
        while "listening on" not in said:
            line = self._tcpdump.stderr.readline()
            assert line, f"tcpdump did not start: {said}"
            said += line

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        if not self._tcpdump.stderr.closed:
            self._tcpdump.send_signal(signal.SIGINT)
            self._tcpdump.communicate()

    def _tshark(self, display_filter, *options):
        result = run("tshark", "-n", "-r", self.path, "-Y", display_filter, *options, check=False)
        assert result.returncode == 0 or "cut short" in result.stderr, result.stderr
        return result.stdout.splitlines()

    def packets(self, display_filter):
        """A line of summary for each packet that matches a tshark filter."""
        return self._tshark(display_filter)

    def count(self, display_filter):
        return len(self.packets(display_filter))

    def fields(self, display_filter, *names, preferences=()):
        """A tuple of strings for each packet. A field that repeats is joined by commas."""
        options = [word for name in names for word in ("-e", name)]
        options += [word for preference in preferences for word in ("-o", preference)]
        return [tuple(line.split("\t"))
                for line in self._tshark(display_filter, "-T", "fields", *options)]

    def wait_for(self, count, *query, **options):
        """The fields() of all packets that match, once there are at least so many."""
        return wait_until(lambda: len(rows := self.fields(*query, **options)) >= count and rows,
                          f"{count} packets with {query[0]}")

    def messages(self, display_filter, protocol):
        """Each message of a protocol, however many share a packet, as its (field, value) pairs."""
        packets = ElementTree.fromstringlist(self._tshark(display_filter, "-T", "pdml"))
        return [[(field.get("name"), field.get("show")) for field in message.iter("field")]
                for message in packets.iter("proto") if message.get("name") == protocol]

    def malformed(self):
        """The packets in which tshark finds an error, wrong IPv4 checksums included."""
        return self._tshark("_ws.malformed || _ws.expert.severity == error",
                            "-o", "ip.check_checksum:TRUE")
