#!/usr/bin/python3
"""A daemon for test_weftd.py to install in bgpd's place, which misbehaves when it is told to.

It goes by words in the configuration, such as a VLAN's name: it refuses one with "refuse-me",
dies while checking one with "die-now", and dies on applying one with "crash-loop". It refuses all
while RUN-DIRECTORY/refuse exists. It notes each
configuration that it applies, and how it was started, in RUN-DIRECTORY/mock.log. Its answer to
any `show` has no end.
"""

import re
import signal
import socket
import sys
from pathlib import Path

HELLO = b"\x08\x01"
ID, PREPARE, COMMIT, START, NEXT, CANCEL = 1, 2, 3, 4, 5, 6
ENDLESS_OUTPUT = b"\x1a\x04row\n\x20\x01"


def read_number(stream):
    number = shift = 0
    for byte in stream:
        number |= (byte & 0x7f) << shift
        shift += 7
        if byte < 0x80:
            return number


def read_fields(frame):
    stream, fields = iter(frame), {}
    while tag := read_number(stream):
        value = read_number(stream)
        fields[tag >> 3] = bytes(next(stream) for _ in range(value)) if tag & 7 else value
    return fields


def main():
    log = (Path(sys.argv[2]) / "mock.log").open("a", buffering=1)
    channel = socket.socket(fileno=3)
    channel.setblocking(True)
    frames = channel.makefile("rb")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())

    def send(frame):
        channel.sendall(len(frame).to_bytes(4, "big") + frame)

    def receive():
        return frames.read(int.from_bytes(frames.read(4), "big"))

    print("started", *{"--restarted"} & set(sys.argv), file=log)
    send(HELLO)
    receive()
    held = b""
    while request := read_fields(receive()):
        held = request.get(PREPARE, held)
        if b"die-now" in held or request.get(COMMIT) and b"crash-loop" in held:
            sys.exit(3)
        if request.get(COMMIT):
            print("applied", *map(bytes.decode, re.findall(rb"mark-\d", held)), file=log)
        refuses = b"refuse-me" in held or (Path(sys.argv[2]) / "refuse").exists()
        error = b"not that" if PREPARE in request and refuses else b""
        output = ENDLESS_OUTPUT if START in request or NEXT in request else b""
        number = request[ID]
        if CANCEL in request:
            print("cancelled", file=log)
        else:
            send(bytes([8, 0x80 | number & 0x7f, number >> 7, 0x12, len(error)]) + error + output)


main()
