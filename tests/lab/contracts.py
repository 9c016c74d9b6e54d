"""What the labs of contracts share: attempts to connect, and the rules' counters."""

import socket

from harness import wait_until
from multicast import family_of


def packets(leaf, **wanted):
    """What the rules with these fields have counted."""
    return sum(rule["packets"] for rule in leaf.show("zoning-rule")["rules"]
               if all(rule[name] == value for name, value in wanted.items()))


def denials(*leaves):
    return sum(rule["packets"] for leaf in leaves for rule in leaf.show("zoning-rule")["rules"]
               if rule["actions"][0] == "deny")


def connects(client, server, address, port, timeout=10):
    with server.socket(family_of(address), socket.SOCK_STREAM) as listener, \
            client.socket(family_of(address), socket.SOCK_STREAM) as caller:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(("", port))
        listener.listen()
        caller.settimeout(timeout)
        return caller.connect_ex((address, port)) == 0


def assert_denied(leaf, attempt):
    """It must fail, and because of a rule on that leaf."""
    before = denials(leaf)
    assert not attempt()
    wait_until(lambda: denials(leaf) > before, f"{leaf} to count the denial")
