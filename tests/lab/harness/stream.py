"""Numbered datagrams from one node to another, which count what the network does to them."""

import collections
import socket
import struct
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from .waiting import wait_until

SO_RCVBUFFORCE = 33
LONGEST_SECONDS = 120
STRAGGLER_SECONDS = 0.5
NUMBER = struct.Struct("!Q")


class Stream:
    """
        with Stream(lab.h1, lab.h2) as stream:
            lab.leaf1.link_down("eth1")
        assert stream.longest_gap < 1 and stream.duplicates == 0

    On entry and before leaving, it waits until every flow arrives; `recovers=False` skips the
    second wait. Datagrams sent before the first wait has ended are not counted. Each flow has
    its own source port, so that several flows take several paths. `rate` is for all together.
    """

    def __init__(self, sender, receiver, address=None, rate=1000, flows=8, size=64,
                 recovers=True):
        address = address or receiver.address
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        self._sink = receiver.socket(family)
        self._sink.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 32 << 20)
        self._sink.bind(("", 0))
        self._target = (address, self._sink.getsockname()[1])
        self._sources = [sender.socket(family) for _ in range(flows)]
        for each in (self._sink, *self._sources):
            each.setblocking(False)
        self._rate, self._size, self._recovers = rate, size, recovers
        self._sent_at = []
        self._arrivals = collections.Counter()
        self._newest = [-1] * flows
        self._first = 0
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._send, daemon=True)

    def __enter__(self):
        self._thread.start()
        try:
            self.wait_until_flowing()
        except BaseException:
            self._stop()
            raise
        self._first = len(self._sent_at)
        return self

    def __exit__(self, error, *_):
        try:
            if self._recovers and not error:
                self.wait_until_flowing()
        finally:
            self._stop()

    def wait_until_flowing(self, datagrams=20):
        """Wait until each flow has sent so many more datagrams, and a later one has arrived."""
        mark = len(self._sent_at) + datagrams * len(self._sources)
        wait_until(lambda: min(self._newest) >= mark, f"every flow to reach {self._target[0]}",
                   interval=0.01)

    def _send(self):
        """A thread that wakes late makes up for it, by at most one datagram for each flow."""
        due = time.monotonic()
        deadline = due + LONGEST_SECONDS
        while not self._stopping.wait(1 / self._rate) and (now := time.monotonic()) < deadline:
            due = max(due, now - len(self._sources) / self._rate)
            while due < now:
                self._send_one()
                due += 1 / self._rate
            self._receive()

    def _send_one(self):
        number = len(self._sent_at)
        self._sent_at.append(time.monotonic())
        try:
            self._sources[number % len(self._sources)].sendto(
                NUMBER.pack(number).ljust(self._size, b"\0"), self._target)
        except OSError:
            pass  # With no route or no carrier, the datagram counts as lost.

    def _receive(self):
        try:
            while True:
                (number,) = NUMBER.unpack(self._sink.recv(NUMBER.size))
                self._arrivals[number] += 1
                self._newest[number % len(self._sources)] = number
        except BlockingIOError:
            pass

    def _stop(self):
        self._stopping.set()
        self._thread.join()
        self._ended_at = time.monotonic()
        last = range(len(self._sent_at))[-len(self._sources):]
        while time.monotonic() < self._ended_at + STRAGGLER_SECONDS * (1 + 9 * self._recovers):
            time.sleep(0.01)
            self._receive()
            if all(number in self._arrivals for number in last):
                break
        for each in (self._sink, *self._sources):
            each.close()

    @property
    def _counted(self):
        return range(self._first, len(self._sent_at))

    @property
    def sent(self):
        return len(self._counted)

    @property
    def lost(self):
        return sum(number not in self._arrivals for number in self._counted)

    @property
    def duplicates(self):
        return sum(max(self._arrivals[number] - 1, 0) for number in self._counted)

    @property
    def longest_gap(self):
        """In seconds, the longest that one flow lost everything.

        It goes by the times of sending, so a busy machine that only delays adds nothing.
        """
        longest, losing_since = 0.0, {}
        for number in self._counted:
            flow, now = number % len(self._sources), self._sent_at[number]
            if number in self._arrivals:
                longest = max(longest, now - losing_since.pop(flow, now))
            else:
                losing_since.setdefault(flow, now)
        return max([longest, *(self._ended_at - since for since in losing_since.values())])

    def __repr__(self):
        return (f"<sent {self.sent}, lost {self.lost}, duplicates {self.duplicates}, "
                f"longest gap {self.longest_gap:.3f} s>")


def transfer(sender, receiver, address, data):
    """Returns what arrives over a TCP connection."""
    family = socket.AF_INET6 if ":" in address else socket.AF_INET

    def receive():
        with server.accept()[0] as connection:
            connection.settimeout(30)
            return b"".join(iter(lambda: connection.recv(1 << 20), b""))

    with receiver.socket(family, socket.SOCK_STREAM) as server, ThreadPoolExecutor(1) as thread:
        server.settimeout(30)
        server.listen()
        received = thread.submit(receive)
        with sender.socket(family, socket.SOCK_STREAM) as client:
            client.settimeout(30)
            client.connect((address, server.getsockname()[1]))
            client.sendall(data)
        return received.result()
