# Tenant routed multicast. Every VTEP is the RP, but for 227.0.0.0/8, whose RP is outside.
# s1 and r1 are in VLAN 10, and r2 and r3 in VLAN 20. See doc/tenant-multicast.md.
#
#               ,------- spine -------.
#    s1 --- leaf1          |          border --- outside --- far
#    r3 ---'      r1 --- leaf2 --- r2
name: tenant-multicast

topology:
  defaults:
    kind: linux
    image: wbitt/network-multitool
  nodes:
    spine:
      image: weft
      binds: ["spine.conf:/etc/weft/weft.conf"]
    leaf1:
      image: weft
      binds: ["leaf1.conf:/etc/weft/weft.conf"]
    leaf2:
      image: weft
      binds: ["leaf2.conf:/etc/weft/weft.conf"]
    border:
      image: weft
      binds: ["border.conf:/etc/weft/weft.conf"]
    outside:
      image: weft
      binds: ["outside.conf:/etc/weft/weft.conf"]
    s1:
      exec:
        - ip address add 10.10.10.100/24 dev eth1
        - ip address add fd00:10::100/64 dev eth1 nodad
        - ip route replace default via 10.10.10.1
        - ip -6 route replace default via fd00:10::1
    r3:
      exec:
        - ip address add 10.10.20.13/24 dev eth1
        - ip address add fd00:20::13/64 dev eth1 nodad
        - ip route replace default via 10.10.20.1
        - ip -6 route replace default via fd00:20::1
    r1:
      exec:
        - ip address add 10.10.10.11/24 dev eth1
        - ip address add fd00:10::11/64 dev eth1 nodad
        - ip route replace default via 10.10.10.1
        - ip -6 route replace default via fd00:10::1
    r2:
      exec:
        - ip address add 10.10.20.12/24 dev eth1
        - ip address add fd00:20::12/64 dev eth1 nodad
        - ip route replace default via 10.10.20.1
        - ip -6 route replace default via fd00:20::1
    far:
      exec:
        - ip address add 172.16.2.10/24 dev eth1
        - ip route replace default via 172.16.2.1

  links:
    - {endpoints: ["leaf1:eth1", "spine:eth1"], mtu: 9216}
    - {endpoints: ["leaf2:eth1", "spine:eth2"], mtu: 9216}
    - {endpoints: ["border:eth1", "spine:eth3"], mtu: 9216}
    - {endpoints: ["border:eth2", "outside:eth1"], mtu: 1500}
    - {endpoints: ["far:eth1", "outside:eth11"], mtu: 1500}
    - {endpoints: ["s1:eth1", "leaf1:eth11"], mtu: 1500}
    - {endpoints: ["r3:eth1", "leaf1:eth12"], mtu: 1500}
    - {endpoints: ["r1:eth1", "leaf2:eth11"], mtu: 1500}
    - {endpoints: ["r2:eth1", "leaf2:eth12"], mtu: 1500}
