"""The example fabric that runs on eBGP alone, with one Weft leaf and two FRR leaves."""

import pytest

from harness import SOURCE, Stream, wait_for_fabric, wait_until
from harness.fabric import paths


@pytest.fixture(scope="module")
def lab(start_shared_lab):
    return wait_for_fabric(start_shared_lab(SOURCE / "etc/labs/ebgp/ebgp.clab.yml"))


@pytest.mark.parametrize("ends", ["h1 h2", "h3 h1", "h2 h3"])
def test_hosts_lose_nothing(lab, ends):
    with Stream(*(lab[name] for name in ends.split())) as stream:
        stream.wait_until_flowing()
    assert (stream.lost, stream.duplicates) == (0, 0)


def test_evpn_routes_keep_their_vtep_and_take_our_as_in_their_target(lab):
    routes = lab.leaf1.show("bgp l2vpn evpn vni-id 10010 route-type 3 10.0.1.2")["routes"]
    assert [(route["next_hop"], route["as_path"]) for route in routes] == \
        [("10.0.1.2", "65000 65002")] * 2
    assert "RT:65001:10010" in routes[0]["extended_communities"]
    assert routes[0]["import"] == "imported"


def test_a_spine_says_why_it_refuses_its_own_routes(lab):
    routes = wait_until(lambda: [
        route for route in lab.spine1.show("ip bgp neighbors 10.1.2.1 received-routes")["routes"]
        if route["network"] == "10.0.0.2/32"])
    assert routes[0]["rejected"] == "as-loop"


def test_a_leaf_forwards_while_its_bgpd_restarts(lab):
    with Stream(lab.h1, lab.h2) as stream:
        stream.wait_until_flowing()
        lab.leaf1.crash("bgpd")
        wait_until(lambda: lab.leaf1.show("bgp l2vpn evpn summary")["converged"])
        stream.wait_until_flowing()
    assert (stream.lost, stream.duplicates) == (0, 0)
    wait_for_fabric(lab)


def test_traffic_takes_the_other_spine_when_a_link_fails(lab):
    lab.spine1.link_down("eth1")
    wait_until(lambda: paths(lab.leaf1, "10.0.1.2") == paths(lab.leaf2, "10.0.1.1") == {"eth2"})
    with Stream(lab.h2, lab.h1) as stream:
        stream.wait_until_flowing()
    assert (stream.lost, stream.duplicates) == (0, 0)
    lab.spine1.link_up("eth1")
    wait_for_fabric(lab)
