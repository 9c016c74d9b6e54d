"""A COOP leaf written from doc/coop-protocol.md, sharing no code with coopd."""

import functools
import importlib
import socket
import ssl
import struct
import sys
import tempfile
import time

import xxhash

from harness import PREFIX, run

PORT = 7467
SHARDS = 256

workspace = tempfile.TemporaryDirectory(prefix="weft-coop-")


@functools.cache
def messages():
    run("protoc", f"--proto_path={PREFIX / 'share/weft/proto'}",
        f"--python_out={workspace.name}", "coop.proto")
    sys.path.append(workspace.name)
    return importlib.import_module("coop_pb2")


def certify(directory, name, addresses=(), authority=None):
    """Writes NAME.pem and NAME.key: an authority, or a certificate that one has signed."""
    names = ",".join(f"IP:{address}" for address in addresses)
    signing = ["-CA", directory / f"{authority}.pem", "-CAkey", directory / f"{authority}.key",
               "-addext", f"subjectAltName={names}", "-addext", "basicConstraints=CA:FALSE"]
    run("openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", f"/CN={name}",
        "-out", directory / f"{name}.pem", "-keyout", directory / f"{name}.key",
        *(signing if authority else []))


def certificate_line(directory, name, authority="authority"):
    return (f"authentication certificate {directory}/{name}.pem key {directory}/{name}.key "
            f"authority {directory}/{authority}.pem")


def tls_context(directory, name):
    context = ssl.create_default_context(cafile=directory / "authority.pem")
    context.load_cert_chain(directory / f"{name}.pem", directory / f"{name}.key")
    return context


def hash_of(data):
    return xxhash.xxh3_64_intdigest(data) & 0xffffffff


def frame(**member):
    packed = messages().CoopMessage(**member).SerializeToString()
    return struct.pack("!I", len(packed)) + packed


class Leaf:
    """Its claims are fixed: (VNI, address, MAC) each, with an empty MAC in the claim to one."""

    def __init__(self, address, claims):
        self.address = address
        self.packed_address = socket.inet_aton(address)
        self.stamp = time.time_ns() // 1000
        version = self.stamp // 1000
        reports = [messages().CoopReport(leaf=self.packed_address, shard=shard, stamp=self.stamp)
                   for shard in range(SHARDS)]
        checksums = [0] * SHARDS
        for vni, name, mac in claims:
            key = struct.pack("!I16s", vni << 8 | len(name), name)
            shard = hash_of(key) >> 24
            reports[shard].claims.add(vni=vni, address=name, mac=mac, class_id=7, version=version)
            checksums[shard] += hash_of(key + struct.pack("!6sHQ?", mac, 7, version, False))
        self.answers = [frame(report=report) + frame(answered=report.shard) for report in reports]
        self.digest = frame(digest={"sums": [
            hash_of(self.packed_address + struct.pack("!QI", self.stamp, checksum & 0xffffffff))
            for checksum in checksums]})

    def status(self):
        return frame(status={"version": 1, "time_ms": time.time_ns() // 10**6,
                             "vtep": self.packed_address})

    def connect(self, node, oracle, context):
        plain = node.socket(kind=socket.SOCK_STREAM)
        plain.settimeout(30)
        plain.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        plain.bind((self.address, 0))
        plain.connect((oracle, PORT))
        return Session(self, context.wrap_socket(plain, server_hostname=oracle))


class Session:
    def __init__(self, leaf, stream):
        self.leaf = leaf
        self.stream = stream
        self.input = stream.makefile("rb")
        self.requests = 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.input.close()
        self.stream.close()

    def receive(self):
        """The next message, or None once the oracle has hung up."""
        try:
            length = self.input.read(4)
            return messages().CoopMessage.FromString(
                self.input.read(int.from_bytes(length, "big"))) if length else None
        except (ssl.SSLError, ConnectionError):
            return None

    def greet(self):
        self.stream.sendall(self.leaf.status() + self.leaf.digest)

    def reply_to(self, message):
        if message.HasField("request"):
            self.requests += 1
            return self.leaf.answers[message.request.shard]
        return self.leaf.status() if message.HasField("status") else b""

    def serve(self, until):
        """Answers the oracle until a message meets the condition, and returns that message."""
        while message := self.receive():
            if reply := self.reply_to(message):
                self.stream.sendall(reply)
            if until(message):
                return message
        return None
