# Two tenants with the same addresses, routed across two leaves. red also has a way out, by a
# subinterface and static routes.
#
#    red1  --- leaf1 ------- leaf2 --- red2
#    blue1 ---'              |    `--- blue2
#                         outside --- server
name: tenants

topology:
  defaults:
    kind: linux
  nodes:
    leaf1:
      image: weft
      binds: ["leaf1.conf:/etc/weft/weft.conf"]
    leaf2:
      image: weft
      binds: ["leaf2.conf:/etc/weft/weft.conf"]
    outside:
      image: weft
      binds: ["outside.conf:/etc/weft/weft.conf"]
    red1:
      image: wbitt/network-multitool
      exec:
        - ip address add 10.1.1.10/24 dev eth1
        - ip address add fd00:1:1::10/64 dev eth1 nodad
        - ip route replace default via 10.1.1.1
        - ip -6 route replace default via fd00:1:1::1
    red2:
      image: wbitt/network-multitool
      exec:
        - ip address add 10.1.2.10/24 dev eth1
        - ip address add fd00:1:2::10/64 dev eth1 nodad
        - ip route replace default via 10.1.2.1
        - ip -6 route replace default via fd00:1:2::1
    blue1:
      image: wbitt/network-multitool
      exec:
        - ip address add 10.1.1.10/24 dev eth1
        - ip address add fd00:1:1::10/64 dev eth1 nodad
        - ip route replace default via 10.1.1.1
        - ip -6 route replace default via fd00:1:1::1
    blue2:
      image: wbitt/network-multitool
      exec:
        - ip address add 10.1.2.10/24 dev eth1
        - ip address add fd00:1:2::10/64 dev eth1 nodad
        - ip route replace default via 10.1.2.1
        - ip -6 route replace default via fd00:1:2::1
    server:
      image: wbitt/network-multitool
      exec:
        - ip address add 198.51.100.10/24 dev eth1
        - ip address add 2001:db8:50::10/64 dev eth1 nodad
        - ip route replace default via 198.51.100.1
        - ip -6 route replace default via 2001:db8:50::1

  links:
    - endpoints: ["leaf1:eth1", "leaf2:eth1"]
    - endpoints: ["leaf2:eth2", "outside:eth1"]
    - {endpoints: ["red1:eth1", "leaf1:eth11"], mtu: 1500}
    - {endpoints: ["blue1:eth1", "leaf1:eth12"], mtu: 1500}
    - {endpoints: ["red2:eth1", "leaf2:eth11"], mtu: 1500}
    - {endpoints: ["blue2:eth1", "leaf2:eth12"], mtu: 1500}
    - {endpoints: ["server:eth1", "outside:eth11"], mtu: 1500}
