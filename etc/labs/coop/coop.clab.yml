# A COOP fabric with no BGP. The spines are the oracles, and each leaf is cabled to both.
#
#          spine1     spine2
#     leaf1      leaf2       leaf3
#     client   peer server   spare      server is in VLAN 20, and the others in VLAN 10
name: coop

topology:
  defaults:
    kind: linux
  nodes:
    spine1:
      image: weft
      binds: ["spine1.conf:/etc/weft/weft.conf"]
    spine2:
      image: weft
      binds: ["spine2.conf:/etc/weft/weft.conf"]
    leaf1:
      image: weft
      binds: ["leaf1.conf:/etc/weft/weft.conf"]
    leaf2:
      image: weft
      binds: ["leaf2.conf:/etc/weft/weft.conf"]
    leaf3:
      image: weft
      binds: ["leaf3.conf:/etc/weft/weft.conf"]
    client:
      image: wbitt/network-multitool
      exec:
        - ip address add 10.1.10.11/24 dev eth1
        - ip address add fd00:10::11/64 dev eth1 nodad
        - ip route replace default via 10.1.10.1
        - ip -6 route replace default via fd00:10::1
    peer:
      image: wbitt/network-multitool
      exec:
        - ip address add 10.1.10.12/24 dev eth1
        - ip address add fd00:10::12/64 dev eth1 nodad
        - ip route replace default via 10.1.10.1
        - ip -6 route replace default via fd00:10::1
    server:
      image: wbitt/network-multitool
      exec:
        - ip address add 10.1.20.12/24 dev eth1
        - ip address add fd00:20::12/64 dev eth1 nodad
        - ip route replace default via 10.1.20.1
        - ip -6 route replace default via fd00:20::1
    spare:
      image: wbitt/network-multitool
      exec:
        - ip address add 10.1.10.13/24 dev eth1
        - ip address add fd00:10::13/64 dev eth1 nodad
        - ip route replace default via 10.1.10.1
        - ip -6 route replace default via fd00:10::1

  links:
    - endpoints: ["leaf1:eth1", "spine1:eth1"]
    - endpoints: ["leaf1:eth2", "spine2:eth1"]
    - endpoints: ["leaf2:eth1", "spine1:eth2"]
    - endpoints: ["leaf2:eth2", "spine2:eth2"]
    - endpoints: ["leaf3:eth1", "spine1:eth3"]
    - endpoints: ["leaf3:eth2", "spine2:eth3"]
    - {endpoints: ["client:eth1", "leaf1:eth11"], mtu: 1500}
    - {endpoints: ["peer:eth1", "leaf2:eth11"], mtu: 1500}
    - {endpoints: ["server:eth1", "leaf2:eth12"], mtu: 1500}
    - {endpoints: ["spare:eth1", "leaf3:eth11"], mtu: 1500}
