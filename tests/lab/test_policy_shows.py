"""What `show` says of prefix lists, route maps and key chains."""

import textwrap

import pytest

from harness import Topology

CONFIG = """
    ip prefix-list LOOPBACKS description All of them
    ip prefix-list LOOPBACKS permit 10.0.0.0/16 eq 32
    ip prefix-list LOOPBACKS deny 0.0.0.0/0
    ipv6 prefix-list PODS permit 2001:db8::/32 ge 48
    route-map EXPORT permit 10
      match ip address prefix-list LOOPBACKS
      match tag 7 8
      set metric 20
      set level level-1-2
      continue 20
    route-map EXPORT deny 20
    key chain CORE
      key 1
        key-string example-old
        send-lifetime 00:00:00 Jan 1 2001 duration 60
      key 2
        key-string example-new
        cryptographic-algorithm HMAC-SHA-256
"""

TEXTS = {
    "ip prefix-list": """
        ip prefix-list LOOPBACKS: 2 entries
           Description: All of them
           seq 5 permit 10.0.0.0/16 eq 32
           seq 10 deny 0.0.0.0/0
    """,
    "route-map EXPORT": """
        route-map EXPORT, permit, sequence 10
          Match clauses:
            ip address prefix-lists: LOOPBACKS
            tag: 7 8
          Continue: sequence 20
          Set clauses:
            metric 20
            level level-1-2
        route-map EXPORT, deny, sequence 20
          Match clauses:
          Set clauses:
    """,
    "key chain": """
        Key-Chain CORE
          Key 1 -- text <hidden>
            accept lifetime (always valid) [active]
            send lifetime UTC (00:00:00 Jan 01 2001)-(00:01:00 Jan 01 2001)
          Key 2 -- text <hidden> [sending]
            cryptographic-algorithm HMAC-SHA-256
            accept lifetime (always valid) [active]
            send lifetime (always valid) [active]
    """,
}


@pytest.fixture(scope="module")
def switch(start_shared_lab):
    topology = Topology()
    topology.weft("s1", CONFIG)
    return start_shared_lab(topology).s1


@pytest.mark.parametrize("what", TEXTS)
def test_text(switch, what):
    assert switch.cli(f"show {what}") == textwrap.dedent(TEXTS[what]).lstrip("\n")


def test_json_gives_the_lengths_that_match(switch):
    (entry,) = switch.show("ipv6 prefix-list PODS")["prefix_lists"][0]["entries"]
    assert (entry["prefix"], entry["shortest"], entry["longest"]) == ("2001:db8::/32", 48, 128)


@pytest.mark.parametrize("what, meaning", [("ip prefix-list PODS", "permits all"),
                                           ("route-map IMPORT", "denies all"),
                                           ("key chain EDGE", "not defined")])
def test_an_undefined_name_is_explained(switch, what, meaning):
    result = switch.try_cli(f"show {what}")
    assert result.returncode == 1 and meaning in result.stderr


def test_no_secret_shows_in_clear(switch):
    switch.configure("key chain CORE", "key 2", "key-string example-newer")
    for command in ("running-config", "key chain json", "logging"):
        assert "example-" not in switch.cli(f"show {command}")
    assert "example-" not in switch.log()
