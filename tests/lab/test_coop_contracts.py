"""Contracts in the example COOP fabric. Each test goes on from where the last one ended."""

import signal

import pytest

from contracts import assert_denied, connects, denials, packets
from harness import SOURCE, wait_until
from test_coop_fabric import (BGP_SESSION, BROADCAST, CLIENT, LEAF2, OUTSIDE, SERVER, frame,
                              make_server_outside, remotes, vteps_of)
from test_coop_fabric import lab as fabric  # noqa: F401

TENANT = SOURCE / "etc/labs/coop/tenant.conf"
SERVER6 = "fd00:20::12"


def leaves(lab):
    return lab.leaf1, lab.leaf2, lab.leaf3


@pytest.fixture(scope="module")
def lab(fabric):  # noqa: F811
    for leaf in leaves(fabric):
        leaf.run("weftsh -f /dev/stdin", input=TENANT.read_text())
    return fabric


@pytest.mark.parametrize("address, gateway", [(SERVER, "10.1.20.1"), (SERVER6, "fd00:20::1")])
def test_the_last_leaf_judges_until_the_first_has_learnt_the_class(lab, address, gateway):
    wait_until(lambda: lab.server.ping(gateway, timeout=0.3))
    wait_until(lambda: vteps_of(lab.spine1, address) == vteps_of(lab.spine2, address) == [LEAF2])
    before = denials(lab.leaf1)
    assert_denied(lab.leaf2, lambda: connects(lab.client, lab.server, address, 81, 0.1))
    assert denials(lab.leaf1) == before and address not in remotes(lab.leaf1)

    assert connects(lab.client, lab.server, address, 80)
    assert remotes(lab.leaf1)[address]["class_id"] == 200
    assert_denied(lab.leaf1, lambda: connects(lab.client, lab.server, address, 81, 0.1))


def test_the_provider_cannot_open_but_an_epgs_own_hosts_talk(lab):
    assert_denied(lab.leaf2, lambda: connects(lab.server, lab.client, CLIENT, 80, 0.1))
    wait_until(lambda: lab.client.ping(lab.peer, timeout=0.3))


def test_a_redirect_reaches_a_service_at_a_third_leaf(lab):
    for leaf in leaves(lab):
        leaf.configure(f"""
            vlan 30
              vn-segment 10030
            interface Vlan30
              vrf member blue
              ip address 10.1.30.1/24
              fabric forwarding mode anycast-gateway
            interface nve1
              member vni 10030
            tenant shop
              epg firewalls
                class-id 300
                match vlan 30
              contract web
                subject browse
                  action redirect vlan 30 mac {lab.spare.mac()}""")
    lab.leaf3.configure("interface Ethernet1/11", "switchport access vlan 30")
    lab.spare.run("sysctl -w net.ipv4.ip_forward=1")
    lab.spare.run("ip -batch -", input="address flush dev eth1\naddress add 10.1.30.9/24 dev eth1\n"
                                       "route add default via 10.1.30.1")
    wait_until(lambda: lab.spare.ping("10.1.30.1", timeout=0.3))
    wait_until(lambda: connects(lab.client, lab.server, SERVER, 80, 0.5))
    assert sum(packets(leaf, priority="service", source_class=300) for leaf in leaves(lab)) >= 2
    assert remotes(lab.leaf1)[SERVER]["vtep"] == LEAF2
    for leaf in leaves(lab):
        leaf.configure("tenant shop", "contract web", "subject browse", "action permit")


def test_a_bounce_does_not_skip_the_new_class(lab):
    assert connects(lab.client, lab.server, SERVER, 80)
    lab.leaf3.configure("""
        tenant shop
          epg held
            class-id 400
            match interface Ethernet1/11
        interface Ethernet1/11
          switchport access vlan 20""")
    lab.leaf1.kill("coopd", signal.SIGSTOP)  # Or else it would hear that the class is stale.
    try:
        mac = lab.server.mac()
        lab.server.run("ip address flush dev eth1")
        lab.server.run("sysctl -w net.ipv6.conf.eth1.disable_ipv6=1")
        lab.spare.run("ip -batch -", input=f"address flush dev eth1\nlink set eth1 address {mac}\n"
                                           f"address add {SERVER}/24 dev eth1")
        lab.spare.send_frames("eth1", frame(mac, BROADCAST, 0x8035))
        wait_until(lambda: remotes(lab.leaf2)[SERVER]["bounces"])
        assert remotes(lab.leaf1)[SERVER]["class_id"] == 200
        assert_denied(lab.leaf3, lambda: connects(lab.client, lab.spare, SERVER, 80, 0.1))
    finally:
        lab.leaf1.kill("coopd", signal.SIGCONT)
    wait_until(lambda: remotes(lab.leaf1)[SERVER]["class_id"] == 0)


def test_an_outside_route_brings_its_epg_through_the_spines(lab):
    lab.spine1.configure("nv overlay evpn", "router bgp 65000", "neighbor 10.0.1.0/24", BGP_SESSION,
                         "route-reflector-client")
    for leaf in lab.leaf1, lab.leaf2:
        leaf.configure("nv overlay evpn", "router bgp 65000", "neighbor 10.0.0.1", BGP_SESSION,
                       "tenant shop", "epg partners", "class-id 500", "provide web")
    lab.leaf2.configure("tenant shop", "epg partners", "match outside 198.51.100.0/24")
    make_server_outside(lab)
    wait_until(lambda: connects(lab.client, lab.server, OUTSIDE, 80, 0.3))
    assert packets(lab.leaf1, destination_class=500, contract="web") > 0
    assert_denied(lab.leaf1, lambda: connects(lab.client, lab.server, OUTSIDE, 81, 0.1))
