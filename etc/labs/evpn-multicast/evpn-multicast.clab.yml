# An EVPN fabric whose floods go once to a group, and are copied by the spines. Both spines are the
# RP. Each of three leaves has a host in VLAN 10. See doc/pim.md.
name: evpn-multicast

topology:
  defaults:
    kind: linux
    image: wbitt/network-multitool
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
    h1:
      exec: ["ip address add 192.168.10.1/24 dev eth1"]
    h2:
      exec: ["ip address add 192.168.10.2/24 dev eth1"]
    h3:
      exec: ["ip address add 192.168.10.3/24 dev eth1"]

  links:
    - {endpoints: ["leaf1:eth1", "spine1:eth1"], mtu: 9216}
    - {endpoints: ["leaf1:eth2", "spine2:eth1"], mtu: 9216}
    - {endpoints: ["h1:eth1", "leaf1:eth11"], mtu: 1500}
    - {endpoints: ["leaf2:eth1", "spine1:eth2"], mtu: 9216}
    - {endpoints: ["leaf2:eth2", "spine2:eth2"], mtu: 9216}
    - {endpoints: ["h2:eth1", "leaf2:eth11"], mtu: 1500}
    - {endpoints: ["leaf3:eth1", "spine1:eth3"], mtu: 9216}
    - {endpoints: ["leaf3:eth2", "spine2:eth3"], mtu: 9216}
    - {endpoints: ["h3:eth1", "leaf3:eth11"], mtu: 1500}
