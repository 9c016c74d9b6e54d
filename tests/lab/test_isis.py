"""IS-IS among Weft switches, judged by the packets that cross a triangle.

    wa eth1 --- wire --- eth1 wb
    wa eth2 --- wc --- eth2 wb
"""

import hmac
import signal

import pytest
from harness import SOURCE, Stream, wait_until
from isis_labs import SECRET, Network, routes, wait_for_route


@pytest.fixture(scope="module")
def lab(start_shared_lab):
    network = Network()
    for name in ("wa", "wb", "wc"):
        network.switch(name)
    network.join(("wa", 1), ("wb", 1), "10.1.0")
    network.join(("wa", 2), ("wc", 1))
    network.join(("wc", 2), ("wb", 2))
    network.splice("wa:eth1", "wire")
    return start_shared_lab(network)


@pytest.fixture(autouse=True)
def converged(lab):
    for here, there in ((lab.wa, 2), (lab.wb, 1)):
        wait_for_route(here, f"10.0.0.{there}/32", 20, {1})
        wait_until(lambda: here.show(f"isis route 10.0.0.{there}/32")["routes"][0]["backup"])


def flaps(switch):
    return sum(interface["adjacency_changes"]
               for interface in switch.show("isis statistics")["processes"][0]["interfaces"])


@pytest.mark.parametrize("address", ["10.0.0.2", "fd00::2"])
def test_killing_isisd_loses_no_packet(lab, address):
    before = flaps(lab.wc)
    with Stream(lab.wa, lab.wb, address) as stream:
        for switch in (lab.wa, lab.wb):
            switch.crash("isisd")
            wait_until(lambda: switch.show("isis")["processes"][0]["synchronized"])
    assert (stream.lost, stream.duplicates) == (0, 0)
    assert flaps(lab.wc) == before


def test_a_loop_free_alternate_carries_on_while_isisd_is_frozen(lab):
    lab.wa.kill("isisd", signal.SIGSTOP)
    try:
        with Stream(lab.wa, lab.wb, "10.0.0.2") as stream:
            lab.wa.link_down("eth1")
    finally:
        lab.wa.kill("isisd", signal.SIGCONT)
        lab.wa.link_up("eth1")
    assert stream.duplicates == 0


def test_bfd_finds_a_silent_loss_before_the_holding_time(lab):
    for switch in (lab.wa, lab.wb):
        switch.configure("feature bfd", "interface Ethernet1/1", "isis hello-multiplier 100",
                         "bfd interval 300 min_rx 300 multiplier 3", "isis bfd")
    wait_until(lambda: "Up" in lab.wa.cli("show bfd neighbors"))
    with Stream(lab.wa, lab.wb, "10.0.0.2"):
        lab.wire.cut()
        wait_for_route(lab.wa, "10.0.0.2/32", 30, {2})
    assert "its BFD session failed" in lab.wa.log()
    lab.wire.mend()
    for switch in (lab.wa, lab.wb):
        switch.configure("interface Ethernet1/1", "no isis bfd")


def test_hmac_sha_digests_are_those_of_rfc_5310(lab):
    """Python's HMAC is the judge, since FRR has no SHA and tshark checks none."""
    apad = bytes.fromhex("878fe1f3") * 8
    with lab.wa.capture("eth2", direction="out") as capture:
        lab.wa.configure("key chain K", "key 7", "cryptographic-algorithm HMAC-SHA-256",
                         "router isis CORE", "no authentication-check",
                         "authentication key-chain K")
        wait_until(lambda: capture.count("isis.lsp && isis.clv.key_id == 7"))
    recorded = capture.path.read_bytes()
    # Ours is the TLV that follows the LSP's header of 27 bytes.
    start = recorded.index(bytes.fromhex("0a23030007")) - 27
    lsp = bytearray(recorded[start:start + int.from_bytes(recorded[start + 8:start + 10])])
    digest = bytes(lsp[32:64])
    lsp[10:12], lsp[24:26], lsp[32:64] = bytes(2), bytes(2), apad
    assert digest == hmac.digest(SECRET.encode(), lsp, "sha256")
    assert not capture.malformed()


def test_the_example_lab_routes_by_default_and_summary(start_lab):
    example = start_lab(SOURCE / "etc/labs/isis/isis.clab.yml")
    wait_until(lambda: example.h1.ping("10.2.1.10") and example.h1.ping("fd00:2:1::10"))
    assert set(routes(example.core)) == {"10.1.0.0/16", "fd00:1::/32"}
    assert set(routes(example.access)) == {"0.0.0.0/0", "::/0", "10.1.0.2/32"}
