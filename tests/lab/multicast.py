"""What the labs of multicast share: hosts that join groups, and streams to those groups."""

import socket
import struct

from harness import Stream

MCAST_JOIN_GROUP, MCAST_JOIN_SOURCE_GROUP = 42, 46
HOP_LIMIT = 16


def family_of(address):
    return socket.AF_INET6 if ":" in address else socket.AF_INET


def packed(address):
    """A struct sockaddr_storage."""
    family = family_of(address)
    header = struct.pack("H", family).ljust(8 if family == socket.AF_INET6 else 4, b"\0")
    return (header + socket.inet_pton(family, address)).ljust(128, b"\0")


def device_index(host):
    return host.call(lambda: socket.if_nametoindex("eth1"))


def join(host, group, source=None, member=None):
    """The host's kernel listens to the group until the socket that is returned closes."""
    member = member or host.socket(family_of(group))
    request = struct.pack("I0P", device_index(host)) + packed(group)
    member.setsockopt(socket.IPPROTO_IPV6 if ":" in group else socket.IPPROTO_IP,
                      MCAST_JOIN_SOURCE_GROUP if source else MCAST_JOIN_GROUP,
                      request + (packed(source) if source else b""))
    return member


def aim(source, host, group):
    """Have a socket send its multicast by the host's eth1, and beyond the link."""
    if ":" in group:
        source.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_IF, device_index(host))
        source.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_HOPS, HOP_LIMIT)
    else:
        source.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF,
                          struct.pack("8xi", device_index(host)))
        source.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, HOP_LIMIT)
    return source


def mroute(switch, group, source="*", vrf="default"):
    """A Weft switch's route, with the names of its outgoing interfaces as "to"; or LookupError."""
    routes = switch.show(f"{'ipv6' if ':' in group else 'ip'} mroute {group} vrf {vrf}")["routes"]
    route = {route["source"]: route for route in routes}[source]
    return {**route, "to": [outgoing["interface"] for outgoing in route["outgoing"]]}


def is_spared(node, group, stream, device="eth1"):
    """Whether none of the stream's next datagrams appears on a device."""
    with node.capture(device, f"udp and dst host {group}") as capture:
        stream.wait_until_flowing()
    return capture.path.stat().st_size <= 24  # The header of an empty file.


class GroupStream(Stream):
    """A Stream to a group, which the receiver joins, for one source if that is given."""

    def __init__(self, sender, receiver, group, source=None, rate=200, sender_address="",
                 **options):
        super().__init__(sender, receiver, group, rate=rate, flows=1, **options)
        join(receiver, group, source, self._sink)
        for each in self._sources:
            aim(each, sender, group).bind((sender_address, 0))


def hop_limits(receiver, group, stream):
    """Those with which the stream's next datagrams arrive."""
    with receiver.capture("eth1", f"udp and dst host {group}") as capture:
        stream.wait_until_flowing()
    field = "ipv6.hlim" if ":" in group else "ip.ttl"
    return {int(limit) for (limit,) in capture.fields("udp", field)}


def mvpn_routes(switch, group, vrf="Tenant1"):
    """The types of a group's MVPN routes that a VRF sends, and of those that it imports."""
    routes = switch.show(f"bgp {'ipv6' if ':' in group else 'ipv4'} mvpn vrf {vrf}")["routes"]
    return tuple({route["route_type"] for route in routes
                  if route["group"] == group and route["import"] == outcome}
                 for outcome in ("local", "imported"))
