"""IS-IS beside FRR, with HMAC-MD5 on everything.

The twins, w and f, stand in the same place, and so must find the same routes:

    fin (level 1) --- eth1   twin   eth2 --- wun (unnumbered, jumbo) --- fend
                             eth3
                              +--- a LAN with the other twin and flan
"""

import re

import pytest
from harness import Stream, wait_until
from isis_labs import Network, routes, wait_for_route

# By the number of the switch whose loopbacks they lead to.
EXPECTED = {3: (20, {1}), 4: (20, {2}), 5: (30, {2}), 6: (20, {3})}


@pytest.fixture(scope="module")
def lab(start_shared_lab):
    network = Network(md5=True)
    network.switch("w", "level-1-2")
    network.switch("f", "level-1-2")
    network.switch("fin", "level-1")
    network.switch("wun", area=2)
    network.switch("fend", area=2)
    network.switch("flan", area=3)
    network.bridge("lan")
    for number, twin in enumerate(["w", "f"], 1):
        network.join((twin, 1), ("fin", number), f"10.1.{number}")
        network.join((twin, 2), ("wun", number), mtu=9000)
        network.link(network.port(twin, 3, "10.3.0", point_to_point=False), f"lan:eth{number}")
    network.link(network.port("flan", 1, "10.3.0", point_to_point=False), "lan:eth3")
    network.join(("wun", 3), ("fend", 1))
    return start_shared_lab(network)


def wait_for_twins(lab, expected=EXPECTED):
    for twin in (lab.w, lab.f):
        for number, (metric, ports) in expected.items():
            wait_for_route(twin, f"10.0.0.{number}/32", metric, ports)
            wait_for_route(twin, f"fd00::{number}/128", metric, ports)


def is_calm(switch):
    """Whether an FRR switch's last SPF is older than any that its timers could still owe."""
    ages = re.findall(r"last run elapsed\s*: \d+:\d+:(\d+)", switch.cli("show isis summary"))
    return min(map(int, ages)) >= 3


def test_the_twins_find_the_same_routes_and_packets_follow_them(lab):
    wait_for_twins(lab)
    wait_for_route(lab.fend, "10.0.0.6/32", 40, {1})
    for number in EXPECTED:
        wait_until(lambda: lab.w.ping(f"10.0.0.{number}", source="10.0.0.1"))
        wait_until(lambda: lab.w.ping(f"fd00::{number}", source="fd00::1"))


def test_level_1_is_carried_up_and_level_2_leaked_down(lab):
    wait_for_route(lab.fend, "10.0.0.3/32", 40, {1})
    wait_until(lambda: 1 in routes(lab.fin)["0.0.0.0/0"][1], "the attached bit to draw a default")
    assert "10.0.0.5/32" not in routes(lab.fin)
    lab.w.configure("router isis CORE", "distribute level-2 into level-1 all")
    wait_for_route(lab.fin, "10.0.0.5/32", 40, {1})
    assert "10.0.0.5/32 (Metric: 30) Down" in lab.fin.cli("show isis database detail w.00-00")
    lab.w.configure("router isis CORE", "no distribute level-2 into level-1 all")
    wait_until(lambda: "10.0.0.5/32" not in routes(lab.fin))


@pytest.mark.parametrize("priority, dis", [(0, "f"), (127, "w")])
def test_either_can_be_the_dis(lab, priority, dis):
    lab.w.configure("interface Ethernet1/3", f"isis priority {priority}")

    def elected():
        (interface,) = lab.w.show("isis interface Ethernet1/3")["interfaces"]
        return interface["levels"][1]["dis"]
    wait_until(lambda: elected().startswith(dis), f"{dis} to be the DIS")
    wait_until(lambda: f"Reachability: 0000.0000.000{dict(w=1, f=2, flan=6)[elected()[:-3]]}"
               f"{elected()[-3:]}" in lab.flan.cli("show isis database detail flan.00-00"))
    wait_for_twins(lab)


def test_each_honours_the_other_s_overload_bit(lab):
    lab.wun.configure("router isis CORE", "set-overload-bit always")
    for twin in (lab.w, lab.f):
        wait_until(lambda: "10.0.0.5/32" not in routes(twin) and "10.0.0.4/32" in routes(twin))
    lab.wun.configure("router isis CORE", "no set-overload-bit")
    wait_for_route(lab.wun, "10.0.0.6/32", 30, {1, 2})
    lab.f.configure("router isis CORE", "set-overload-bit")
    wait_for_route(lab.wun, "10.0.0.6/32", 30, {1})
    lab.f.configure("router isis CORE", "no set-overload-bit")
    wait_for_twins(lab)


def test_frr_takes_what_we_redistribute_in_several_fragments(lab):
    statics = [f"ip route 172.16.{n // 100}.{n % 100}/32 Null0" for n in range(300)]
    lab.wun.configure(*statics, "route-map OUT permit 10", "set metric 5", "set tag 9",
                      "router isis CORE", "redistribute static route-map OUT")

    def learnt():
        return [route for prefix, route in routes(lab.fend).items() if prefix.startswith("172.")]
    wait_until(lambda: learnt() == [(15, {1})] * 300)
    lab.wun.configure("router isis CORE", "no redistribute static route-map OUT")
    wait_until(lambda: not learnt())


def test_a_restart_beside_frr_loses_nothing_and_tshark_reads_it(lab):
    wait_for_twins(lab)
    wait_for_route(lab.fend, "10.0.0.2/32", 30, {1})
    with lab.wun.capture("eth2", direction="out") as capture, \
            Stream(lab.f, lab.fend, "10.0.0.5", rate=500) as stream:
        lab.wun.crash("isisd")
        wait_until(lambda: lab.wun.show("isis")["processes"][0]["synchronized"])
        stream.wait_until_flowing(datagrams=150)  # Past FRR's LSP and SPF intervals.
    assert stream.lost == 0
    assert capture.count("isis.hello.clv_restart_flags.rr == 1 && eth.type == 0x8870")
    assert {kind for (kind,) in capture.fields("isis", "isis.type")} >= {"17", "20", "25"}
    assert not capture.malformed()


def test_so_does_a_restart_on_a_lan_whose_dis_is_frr(lab):
    lab.w.configure("interface Ethernet1/3", "isis priority 0")
    wait_until(lambda: "DIS f" in lab.w.cli("show isis interface Ethernet1/3"))
    wait_until(lambda: is_calm(lab.flan), "FRR to settle after the election")
    with Stream(lab.flan, lab.w, "10.0.0.1", rate=500) as stream:
        lab.w.crash("isisd")
        wait_until(lambda: lab.w.show("isis")["processes"][0]["synchronized"])
        stream.wait_until_flowing(datagrams=150)
    assert stream.lost == 0


def test_ipv6_in_a_topology_of_its_own(lab):
    with lab.w.capture("eth3", direction="out") as lan, \
            lab.w.capture("eth1", direction="out") as link:
        for switch in lab.switches:
            if switch in lab.weft_switches:
                switch.configure("router isis CORE", "address-family ipv6 unicast",
                                 "multi-topology")
            else:
                switch.configure("router isis CORE", "topology ipv6-unicast")
        lab.wun.configure("interface Ethernet1/3", "isis ipv6 metric 70")
        for twin in (lab.w, lab.f):
            wait_for_route(twin, "fd00::5/128", 90, {2})
            wait_for_route(twin, "10.0.0.5/32", 30, {2})
            wait_for_route(twin, "fd00::6/128", 20, {3})
        wait_until(lambda: lan.count("isis.hello") and lan.count("isis.lsp"))
        wait_until(lambda: link.count("isis.psnp"))
    assert not lan.malformed() and not link.malformed()
