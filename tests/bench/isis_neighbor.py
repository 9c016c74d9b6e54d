"""Just enough of a level 2 point-to-point IS-IS neighbour to hand a switch a database."""

import ipaddress
import itertools
import socket
import struct
import time
from pathlib import Path

ALL_INTERMEDIATE_SYSTEMS = bytes.fromhex("09002b000005")
LLC = bytes.fromhex("fefe03")
ETH_P_802_2 = 4
PDU_OFFSET = 14 + len(LLC)
HELLO, LEVEL_2_LSP = 17, 20
HELLO_HEADER_SIZE, LSP_HEADER_SIZE = 20, 27
LSP_SIZE = 1492
THREE_WAY, UP, INITIALIZING = 240, 0, 1
METRIC = 10

BURST = 16  # LSPs between two looks at the receiver's queue.
QUEUE_LIMIT = 100_000  # Bytes, half of the usual socket buffer.


def tlv(kind, value):
    return bytes([kind, len(value)]) + value


AREA_AND_IPV4 = tlv(1, bytes.fromhex("03490001")) + tlv(129, b"\xcc")


def pdu_header(kind, size):
    return bytes([0x83, size, 1, 0, kind, 1, 0, 0])


def reach_tlvs(system_ids):
    entries = [each + b"\0" + METRIC.to_bytes(3, "big") + b"\0" for each in system_ids]
    return [tlv(22, b"".join(entries[at:at + 23])) for at in range(0, len(entries), 23)]


def prefix_tlv(prefixes):
    return tlv(135, b"".join(
        struct.pack("!IB", METRIC, network.prefixlen)
        + network.network_address.packed[:(network.prefixlen + 7) // 8]
        for network in map(ipaddress.ip_network, prefixes)))


def fletcher(data, offset):
    """The checksum to put at `offset` (ISO 8473, annex C)."""
    plain, weighted = sum(data), sum(itertools.accumulate(data))
    first = ((len(data) - offset - 1) * plain - weighted) % 255
    return bytes([first or 255, (-plain - first) % 255 or 255])


def lsps(system_id, tlvs, first_fragment=0):
    fragments = [b""]
    for each in tlvs:
        if LSP_HEADER_SIZE + len(fragments[-1]) + len(each) > LSP_SIZE:
            fragments.append(b"")
        fragments[-1] += each
    for number, body in enumerate(fragments, first_fragment):
        summed = system_id + struct.pack("!BBIHB", 0, number, 1, 0, 3) + body
        yield (pdu_header(LEVEL_2_LSP, LSP_HEADER_SIZE)
               + struct.pack("!HH", LSP_HEADER_SIZE + len(body), 1200)
               + summed[:12] + fletcher(summed, 12) + summed[14:])


def find_tlv(body, kind):
    while body[0] != kind:
        body = body[2 + body[1]:]
    return body[2:2 + body[1]]


class Neighbor:
    def __init__(self, node, switch, system_id, address):
        self._system_id = system_id
        self._address = socket.inet_aton(address)
        self._source = bytes.fromhex(node.mac().replace(":", ""))
        self._queues = Path(f"/proc/{switch.keeper}/net/packet")
        self._socket = node.socket(socket.AF_PACKET, socket.SOCK_RAW)
        self._socket.bind(("eth1", ETH_P_802_2))
        self._socket.settimeout(30)

    def close(self):
        self._socket.close()

    def _send(self, pdu):
        self._socket.send(ALL_INTERMEDIATE_SYSTEMS + self._source
                          + struct.pack("!H", len(LLC) + len(pdu)) + LLC + pdu)

    def _send_hello(self, three_way):
        body = AREA_AND_IPV4 + tlv(132, self._address) + tlv(THREE_WAY, three_way)
        self._send(pdu_header(HELLO, HELLO_HEADER_SIZE) + b"\2" + self._system_id
                   + struct.pack("!HHB", 600, HELLO_HEADER_SIZE + len(body), 1) + body)

    def form_adjacency(self):
        """Its holding time outlasts the benchmark, so no further hello is needed."""
        while (pdu := self._socket.recv(65536)[PDU_OFFSET:])[4] != HELLO:
            pass
        their_circuit = find_tlv(pdu[HELLO_HEADER_SIZE:], THREE_WAY)[1:5]
        for state in (INITIALIZING, UP):
            self._send_hello(struct.pack("!BI", state, 1) + pdu[9:15] + their_circuit)

    def _queued_bytes(self):
        return max(int(row.split()[6]) for row in self._queues.read_text().splitlines()[1:])

    def flood(self, pdus):
        """As fast as the switch reads, so that none is lost and no retransmission is timed."""
        deadline = time.monotonic() + 60
        for count, pdu in enumerate(pdus):
            while count % BURST == 0 and self._queued_bytes() > QUEUE_LIMIT:
                assert time.monotonic() < deadline, "the switch has stopped reading"
                time.sleep(0.0001)
            self._send(pdu)
