"""COOP's sessions: who gets in, changing keys, and an independent leaf that follows the manual."""

import hashlib
import socket
import ssl
import struct

import pytest

from coop_leaf import PORT, SHARDS, Leaf, certificate_line, certify, frame, tls_context
from harness import Topology, wait_until

ORACLE, LEAF, GUEST = "10.0.0.1", "10.0.0.2", "10.2.0.2"
KEY = "example-only-secret"
MAC = bytes.fromhex("020000000a01")
CLAIMS = [(10010, MAC, b""), (50001, socket.inet_aton("192.0.2.1"), MAC),
          (50001, socket.inet_pton(socket.AF_INET6, "2001:db8::1"), MAC)]

COMMON = f"""
    coop
      source-interface loopback0
      oracle {ORACLE}
      proxy-address 10.0.0.100
      authentication-key {KEY}
"""


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    directory = tmp_path_factory.mktemp("certificates")
    certify(directory, "authority")
    certify(directory, "other-authority")
    for name, address in ("oracle", ORACLE), ("leaf", LEAF), ("guest", GUEST):
        certify(directory, name, [address], "authority")
    certify(directory, "impostor", [GUEST], "other-authority")
    return directory


@pytest.fixture(scope="module")
def lab(start_shared_lab, files):
    topology = Topology()
    topology.weft("oracle", COMMON + f"""
      {certificate_line(files, "oracle")}
    interface loopback0
      ip address {ORACLE}/32
    interface Ethernet1/1
      ip address 10.1.0.1/24
    interface Ethernet1/2
      ip address 10.2.0.1/24
    ip route {LEAF}/32 10.1.0.2
    """)
    topology.weft("leaf", COMMON + f"""
    interface loopback0
      ip address {LEAF}/32
    interface Ethernet1/1
      ip address 10.1.0.2/24
    interface nve1
      host-reachability protocol coop
      source-interface loopback0
    ip route {ORACLE}/32 10.1.0.1
    """)
    topology.host("guest", f"{GUEST}/24", commands=["ip route add default via 10.2.0.1"])
    topology.link("oracle:eth1", "leaf:eth1")
    topology.link("oracle:eth2", "guest:eth1")
    lab = start_shared_lab(topology)
    wait_until(lambda: session_of(lab.leaf)["in_sync"])
    return lab


def session_of(leaf):
    return leaf.show("coop oracles")["oracles"][0]


def count(switch, name):
    return next(row["count"] for row in switch.show("coop statistics")["counters"]
                if row["name"] == name)


def connect(lab, files, name="guest", claims=CLAIMS):
    return Leaf(GUEST, claims).connect(lab.guest, ORACLE, tls_context(files, name))


def test_a_leaf_written_from_the_manual_is_understood(lab, files):
    with connect(lab, files) as session:
        session.greet()
        members = session.serve(lambda message: len(message.members.leaves) == 2).members
        assert {socket.inet_ntoa(leaf.vtep) for leaf in members.leaves} == {LEAF, GUEST}
        session.serve(lambda _: session.requests == SHARDS)
        wait_until(lambda: lab.oracle.show("coop oracles")["claims"] == 3)
        rows = lab.oracle.show("coop database mac 0200.0000.0a01")["claims"]
        assert {(row["vni"], row["address"], row["vtep"], row["class_id"]) for row in rows} == {
            (10010, "", GUEST, 7), (50001, "192.0.2.1", GUEST, 7),
            (50001, "2001:db8::1", GUEST, 7)}
        assert "192.0.2.1" not in lab.oracle.cli("show coop database vni 10010")
        assert f"{GUEST:15} {GUEST:15} yes" in lab.oracle.cli("show coop leaves")

        # Both sides' sums agree, so a second digest asks for nothing before the oracle hangs up.
        session.stream.sendall(session.leaf.digest + frame(answered=0))
        assert session.serve(lambda message: message.HasField("request")) is None


@pytest.mark.parametrize("bad", [
    lambda: struct.pack("!I", 1 << 30),
    lambda: struct.pack("!I", 2) + b"\xff\xff",
    lambda: frame(digest={"sums": [1]}),
    lambda: frame(members={}),
    lambda: frame(request={"shard": 1}),
    lambda: frame(report={"leaf": socket.inet_aton(LEAF), "stamp": 1 << 62}),
    lambda: frame(report={"leaf": socket.inet_aton(GUEST), "stamp": 1, "shard": SHARDS}),
    lambda: frame(report={"leaf": socket.inet_aton(GUEST), "stamp": 1,
                          "claims": [{"vni": 1, "address": b"short"}]}),
], ids=["long", "garbage", "digest", "members", "request", "anothers-report", "shard", "claim"])
def test_a_bad_message_ends_the_session_and_is_counted(lab, files, bad):
    before = count(lab.oracle, "drop-malformed")
    with connect(lab, files) as session:
        session.stream.sendall(session.leaf.status() + bad())
        while session.receive():
            continue
    assert count(lab.oracle, "drop-malformed") == before + 1


@pytest.mark.parametrize("name", ["impostor", "leaf"], ids=["other-authority", "other-address"])
def test_a_wrong_certificate_gets_nothing(lab, files, name):
    before = count(lab.oracle, "drop-unauthenticated")
    with connect(lab, files, name) as session:
        assert session.receive() is None
    wait_until(lambda: count(lab.oracle, "drop-unauthenticated") == before + 1)


def test_tls_1_2_is_refused(lab, files):
    context = tls_context(files, "guest")
    context.maximum_version = ssl.TLSVersion.TLSv1_2
    with pytest.raises(ssl.SSLError, match="PROTOCOL_VERSION"):
        Leaf(GUEST, []).connect(lab.guest, ORACLE, context)


@pytest.mark.parametrize("secret, is_answered", [(KEY, True), ("another", False)])
def test_the_shared_key_is_derived_as_the_manual_says(lab, secret, is_answered):
    derived = hashlib.pbkdf2_hmac("sha256", secret.encode(), b"weft coop 1", 20000, 48)
    # The line feeds are no frame, so the oracle hangs up after its first message.
    result = lab.guest.attempt(
        ["openssl", "s_client", "-connect", f"{ORACLE}:{PORT}", "-quiet", "-tls1_3",
         "-psk", derived[:32].hex(), "-psk_identity", derived[32:].hex()],
        input="\n" * 4)
    assert bool(result.stdout) == is_answered, result.stderr


def test_a_fabric_changes_its_key_and_then_to_certificates(lab, files):
    chain = f"key chain COOP\nkey 1\nkey-string {KEY}\nexit\nexit\n" \
        "coop\nauthentication key-chain COOP\nno authentication-key"
    ended = count(lab.leaf, "sessions-ended")
    for switch in lab.leaf, lab.oracle:
        switch.configure(chain)
    for switch in lab.oracle, lab.leaf:
        switch.configure("key chain COOP\nkey 2\nkey-string the-next-secret")
    assert count(lab.leaf, "sessions-ended") == ended

    lab.leaf.configure("key chain COOP\nno key 1")
    wait_until(lambda: count(lab.leaf, "sessions-ended") == ended + 1 and
               session_of(lab.leaf)["state"] == "up")

    lab.oracle.configure("key chain COOP\nno key 2")
    wait_until(lambda: "check the keys" in session_of(lab.leaf)["last_error"])

    lab.leaf.configure("coop", "no authentication key-chain", certificate_line(files, "absent"))
    wait_until(lambda: "absent.pem: No such file" in lab.leaf.cli("show faults"))
    lab.leaf.configure("coop", certificate_line(files, "leaf"))
    wait_until(lambda: session_of(lab.leaf)["state"] == "up")
    wait_until(lambda: "coop" not in lab.leaf.cli("show faults"))


def test_a_restarted_oracle_waits_for_the_leaves_that_it_had(lab, files):
    with connect(lab, files) as session:
        session.greet()
        session.serve(lambda message: len(message.members.leaves) == 2)
    lab.oracle.crash("coopd")
    wait_until(lambda: "before its restart" in lab.oracle.show("coop oracles")["waiting_for"])
    with connect(lab, files) as session:
        session.greet()
        assert session.serve(lambda message: message.status.in_sync)
    assert lab.oracle.show("coop oracles")["claims"] == len(CLAIMS)
