"""The example lab of EVPN over a multicast underlay with an anycast RP."""

import pytest

from harness import wait_until
from harness.programs import SOURCE
from multicast import GroupStream, mroute

GROUP = "239.0.0.10"
# No leaf snoops, so a tenant's group is one more flood.
TENANT_GROUP = "225.1.1.1"


def has_trees(lab):
    return all(mroute(lab[f"leaf{here}"], GROUP, f"10.0.1.{there}")["on_source_tree"]
               for here in (1, 2, 3) for there in (1, 2, 3))


@pytest.fixture(scope="module")
def lab(start_shared_lab):
    lab = start_shared_lab(SOURCE / "etc/labs/evpn-multicast/evpn-multicast.clab.yml")
    wait_until(lambda: has_trees(lab) and lab.h1.ping(lab.h2) and lab.h1.ping(lab.h3))
    return lab


def test_a_flood_leaves_for_the_group_and_reaches_each_host_once(lab):
    with GroupStream(lab.h1, lab.h2, TENANT_GROUP) as one, \
            GroupStream(lab.h1, lab.h3, TENANT_GROUP) as other, \
            lab.leaf1.capture("any", "udp port 4789", "out") as capture:
        one.wait_until_flowing()
    assert one.lost == one.duplicates == other.lost == other.duplicates == 0
    assert set(capture.fields(f"ip.dst == {TENANT_GROUP}", "ip.dst", "vxlan.vni")) == \
        {(f"{GROUP},{TENANT_GROUP}", "10010")}
    assert f"10010    {GROUP}        Up    CP" in lab.leaf1.cli("show nve vni")


def test_tshark_reads_the_group_in_the_type_3_route(lab):
    tunnel = "bgp.update.path_attribute.pmsi"
    with lab.leaf1.capture("any", "tcp port 179", "out") as capture:
        lab.leaf1.cli("clear bgp l2vpn evpn * soft out")
        rows = wait_until(lambda: capture.fields(
            f"{tunnel}.tunnel.type", f"{tunnel}.tunnel.type", f"{tunnel}.pimsm.sender_address",
            f"{tunnel}.pimsm.pmulticast_group"))
    assert rows[0] == ("4", "10.0.1.1", GROUP)


def test_floods_go_on_when_either_rp_dies(lab):
    with GroupStream(lab.h1, lab.h2, TENANT_GROUP) as stream:
        for spine in (lab.spine1, lab.spine2):
            spine.run("ip -batch -", input="".join(f"link set eth{n} down\n" for n in (1, 2, 3)))
            stream.wait_until_flowing()
            spine.run("ip -batch -", input="".join(f"link set eth{n} up\n" for n in (1, 2, 3)))
            wait_until(lambda: len(spine.show("ip pim neighbor")["neighbors"]) == 3)
