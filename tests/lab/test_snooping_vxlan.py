"""Type 6 routes among three Weft leaves, beside an FRR leaf that knows none."""

from harness import Lab, evpn_fabric, wait_for_fabric, wait_until
from multicast import GroupStream

GROUP = "239.1.1.1"
SNOOPING = """
    ip igmp snooping vxlan
    vlan configuration 10
      ip igmp snooping querier 192.168.10.254
      ip igmp snooping query-max-response-time 1"""


def flagged_vteps(leaf):
    return sum("Multicast Flags:0001" in route["extended_communities"] and route["best"]
               for route in leaf.show("bgp l2vpn evpn route-type 3")["routes"])


def test_a_group_goes_to_its_listeners_vtep_and_to_one_without_type_6_routes():
    topology = evpn_fabric(["weft"], ["weft", "weft", "weft", "frr"])
    for number in (1, 2, 3):
        topology[f"leaf{number}"].add_config(SNOOPING)
    with Lab(topology) as lab:
        wait_for_fabric(lab)
        wait_until(lambda: flagged_vteps(lab.leaf1) == 3)
        with lab.leaf2.capture("eth1", "tcp port 179", "out") as routes, \
                GroupStream(lab.h1, lab.h2, GROUP) as at_weft, \
                GroupStream(lab.h1, lab.h4, GROUP) as at_frr, \
                lab.leaf1.capture("eth1", "udp port 4789", "out") as copies:
            at_weft.wait_until_flowing()
        assert at_weft.lost == at_weft.duplicates == at_frr.lost == at_frr.duplicates == 0
        assert set(copies.fields(f"udp && ip.dst == {GROUP} && !igmp", "ip.dst")) == \
            {(f"10.0.1.{leaf},{GROUP}",) for leaf in (2, 4)}
        assert routes.fields("bgp.evpn.nlri.rt == 6", "bgp.mcast_vpn_nlri_group_addr_ipv4",
                             "bgp.evpn.nlri.or_addr_ipv4", "bgp.evpn.nlri.igmp_mc_flags")[0] == \
            (GROUP, "10.0.1.2", "0x0c")
        assert not routes.malformed()
