# The tenant red, routed across two Weft leaves and an FRR leaf. The border leaf learns a default
# route from an outside router by eBGP, and leaks routes between red and the VRF shared.
#
#    h1 --- leaf ---- border ---- frr --- h2, h3      h1 and h3 share a subnet
#                    /   |   \
#                  h4 service outside --- server      service is in shared
#
# FRR's routed EVPN needs Linux's VRFs, so that leaf is a guest with a kernel of its own.
name: border

topology:
  defaults:
    kind: linux
  nodes:
    leaf:
      image: weft
      binds: ["leaf.conf:/etc/weft/weft.conf"]
    border:
      image: weft
      binds: ["border.conf:/etc/weft/weft.conf"]
    frr:
      kind: guest
      image: frrouting/frr:v8.4.1
      binds:
        - frr.daemons:/etc/frr/daemons
        - frr.conf:/etc/frr/frr.conf
        - frr.links:/etc/frr/links
      sysctls:
        net.ipv4.ip_forward: 1
        net.ipv6.conf.all.forwarding: 1
        net.ipv6.conf.default.accept_dad: 0
        # A silent host's answer to another leaf's question ends here, at the anycast gateway.
        net.ipv4.conf.default.arp_accept: 1
        net.ipv6.conf.default.accept_untracked_na: 1
      exec: [ip -batch /etc/frr/links]
    outside:
      image: frrouting/frr:v8.4.1
      binds:
        - frr.daemons:/etc/frr/daemons
        - outside.conf:/etc/frr/frr.conf
      sysctls:
        net.ipv6.conf.all.forwarding: 1
    h1:
      image: wbitt/network-multitool
      exec:
        - ip address add 10.1.1.10/24 dev eth1
        - ip address add fd00:1:1::10/64 dev eth1 nodad
        - ip route replace default via 10.1.1.1
        - ip -6 route replace default via fd00:1:1::1
    h2:
      image: wbitt/network-multitool
      exec:
        - ip address add 10.1.2.10/24 dev eth1
        - ip address add fd00:1:2::10/64 dev eth1 nodad
        - ip route replace default via 10.1.2.1
        - ip -6 route replace default via fd00:1:2::1
    h3:
      image: wbitt/network-multitool
      exec:
        - ip address add 10.1.1.30/24 dev eth1
        - ip address add fd00:1:1::30/64 dev eth1 nodad
        - ip route replace default via 10.1.1.1
        - ip -6 route replace default via fd00:1:1::1
    h4:
      image: wbitt/network-multitool
      exec:
        - ip address add 10.1.4.10/24 dev eth1
        - ip address add fd00:1:4::10/64 dev eth1 nodad
        - ip route replace default via 10.1.4.1
        - ip -6 route replace default via fd00:1:4::1
    service:
      image: wbitt/network-multitool
      exec:
        - ip address add 10.9.0.10/24 dev eth1
        - ip address add fd00:9::10/64 dev eth1 nodad
        - ip route replace default via 10.9.0.1
        - ip -6 route replace default via fd00:9::1
    server:
      image: wbitt/network-multitool
      exec:
        - ip address add 198.51.100.10/24 dev eth1
        - ip address add 2001:db8:50::10/64 dev eth1 nodad
        - ip route replace default via 198.51.100.1
        - ip -6 route replace default via 2001:db8:50::1

  links:
    - {endpoints: ["leaf:eth1", "border:eth1"], mtu: 9216}
    - {endpoints: ["frr:eth1", "border:eth2"], mtu: 9216}
    - {endpoints: ["outside:eth1", "border:eth3"], mtu: 1500}
    - {endpoints: ["h1:eth1", "leaf:eth11"], mtu: 1500}
    - {endpoints: ["h2:eth1", "frr:eth12"], mtu: 1500}
    - {endpoints: ["h3:eth1", "frr:eth11"], mtu: 1500}
    - {endpoints: ["h4:eth1", "border:eth14"], mtu: 1500}
    - {endpoints: ["service:eth1", "border:eth19"], mtu: 1500}
    - {endpoints: ["server:eth1", "outside:eth2"], mtu: 1500}
