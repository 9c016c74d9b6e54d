# A VXLAN EVPN fabric whose links have no addresses. Each has one eBGP session between IPv6
# link-local addresses, signed and watched by BFD, for the IPv4 loopbacks and the EVPN routes.
#
#    h1 -- leaf1 -- spine -- leaf2 -- h2       192.168.10.0/24, VLAN 10, VNI 10010
#          65001    65000    65002
name: unnumbered

topology:
  defaults:
    kind: linux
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
    h1:
      image: wbitt/network-multitool
      exec: [ip address add 192.168.10.1/24 dev eth1]
    h2:
      image: wbitt/network-multitool
      exec: [ip address add 192.168.10.2/24 dev eth1]

  links:
    - {endpoints: ["leaf1:eth1", "spine:eth1"], mtu: 9216}
    - {endpoints: ["leaf2:eth1", "spine:eth2"], mtu: 9216}
    - {endpoints: ["h1:eth1", "leaf1:eth11"], mtu: 1500}
    - {endpoints: ["h2:eth1", "leaf2:eth11"], mtu: 1500}
