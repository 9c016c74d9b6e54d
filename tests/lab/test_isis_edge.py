"""IS-IS with what surrounds it: BGP, BFD, hosts, other routes, and FRR with a clear-text password.

    f --- eth2 wa eth1 --- wire --- eth1 wb eth3 --- h2
        h1 --- eth3
"""

import pytest
from harness import Stream, wait_until
from isis_labs import SECRET, Network, routes, wait_for_route


def speaker(peer):
    return f"""
        router bgp 65000
          neighbor 10.0.0.{peer} remote-as 65000
            update-source loopback0
            address-family ipv4 unicast"""


@pytest.fixture(scope="module")
def lab(start_shared_lab):
    network = Network()
    for name in ("wa", "wb", "f"):
        network.switch(name)
    network["f"].config += f" domain-password clear {SECRET} authenticate snp validate\n"
    network.join(("wa", 1), ("wb", 1))
    network.join(("wa", 2), ("f", 1), "10.1.0")
    network.splice("wa:eth1", "wire")
    network["f"].add_config(f"interface eth1\n isis password clear {SECRET}")
    network["wa"].add_config("""
        interface Ethernet1/2
          isis authentication-type cleartext
          isis authentication key-chain K""")
    for number, name in enumerate(("wa", "wb"), 1):
        network[name].add_config(f"""
            route-map ALL permit 10
            interface Ethernet1/3
              ipv6 address fd00:{number}::1/64
            router isis CORE
              authentication-type cleartext
              authentication key-chain K
              address-family ipv6 unicast
                redistribute direct route-map ALL""")
        network.host(f"h{number}", f"fd00:{number}::10/64",
                     commands=[f"ip route add default via fd00:{number}::1"])
        network.link(f"{name}:eth3", f"h{number}:eth1")
    network["wa"].add_config("router isis CORE\n set-overload-bit on-startup wait-for bgp 65000")
    network["wa"].add_config(speaker(2))
    return start_shared_lab(network)


def test_the_overload_bit_lasts_until_bgp_has_its_routes(lab):
    wait_for_route(lab.wb, "10.0.0.1/32", 20, {1})
    wait_until(lambda: "f.00-00" in lab.wb.cli("show isis database"))
    assert "10.0.0.3/32" not in routes(lab.wb) and "startup-overload-ended" not in lab.wa.log()
    lab.wb.configure(speaker(1))
    wait_for_route(lab.wb, "10.0.0.3/32", 30, {1})
    log = lab.wa.log()
    assert log.index("every neighbor has sent its routes") < log.index("startup-overload-ended")


@pytest.fixture
def crossable(lab):
    lab.wb.configure(speaker(1))
    wait_for_route(lab.f, "10.0.0.2/32", 30, {1})


def test_hosts_talk_over_redistributed_ipv6_subnets(lab, crossable):
    wait_until(lambda: lab.h1.ping("fd00:2::10"))
    with Stream(lab.h1, lab.h2, "fd00:2::10") as stream:
        lab.wb.crash("isisd")
        wait_until(lambda: lab.wb.show("isis")["processes"][0]["synchronized"])
    assert (stream.lost, stream.duplicates) == (0, 0)


def test_frr_learns_what_we_take_from_bgp_and_from_linux(lab, crossable):
    lab.wb.configure("ip route 172.16.1.0/24 Null0", "router bgp 65000",
                     "address-family ipv4 unicast", "network 172.16.1.0/24")
    lab.wa.run("ip route add 172.16.2.0/24 via 10.1.0.3")
    lab.wa.configure("router isis CORE", "redistribute bgp 65000 route-map ALL",
                     "redistribute kernel route-map ALL")
    for prefix in ("172.16.1.0/24", "172.16.2.0/24"):
        wait_for_route(lab.f, prefix, 20, {1})
    lab.wb.configure("router bgp 65000", "address-family ipv4 unicast", "no network 172.16.1.0/24")
    lab.wa.run("ip route delete 172.16.2.0/24")
    wait_until(lambda: not any(prefix.startswith("172.") for prefix in routes(lab.f)))


def test_a_clear_text_password_is_checked_against_frr(lab, crossable):
    lab.f.configure("interface eth1", "isis password clear another")
    wait_until(lambda: "authentication-failed" in lab.wa.cli("show isis adjacency"))
    lab.f.configure("interface eth1", f"isis password clear {SECRET}")
    wait_for_route(lab.wa, "10.0.0.3/32", 20, {2})


def test_a_smaller_weft_names_an_mtu_mismatch_and_frr_ignores_the_notice(lab, crossable):
    ports = "interface Ethernet1/1-2"
    with lab.wa.capture("eth2", direction="out") as capture:
        lab.wa.configure(ports, "shutdown", "mtu 9000", "no shutdown")
        lab.wb.cli("clear isis adjacency")
        for switch in (lab.wa, lab.wb):
            wait_until(lambda: "mtu-mismatch" in switch.cli("show isis adjacency"))
        wait_until(lambda: capture.count("isis.hello.circuit_type == 0") >= 2)
    assert not capture.malformed() and " Up " not in lab.f.cli("show isis neighbor")
    lab.wa.configure(ports, "mtu 1500")
    wait_for_route(lab.f, "10.0.0.2/32", 30, {1})


def test_ipv6_bfd_finds_a_silent_loss(lab):
    for switch in (lab.wa, lab.wb):
        switch.configure("interface Ethernet1/1", "isis hello-multiplier 100",
                         "bfd interval 300 min_rx 300 multiplier 3", "isis ipv6 bfd")
    wait_until(lambda: "Up" in lab.wa.cli("show bfd ipv6 neighbors"))
    assert "Up" not in lab.wa.cli("show bfd ipv4 neighbors")
    wait_for_route(lab.wa, "fd00::2/128", 20, {1})
    lab.wire.cut()
    wait_until(lambda: "fd00::2/128" not in routes(lab.wa))
    assert "its BFD session failed" in lab.wa.log()
    lab.wire.mend()
    wait_for_route(lab.wa, "fd00::2/128", 20, {1})
