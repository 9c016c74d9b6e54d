# VXLAN EVPN over an underlay that has only IPv6. The hosts use both families.
#
#   h1 -- leaf1 ---- leaf2 -- h2
#
#   weft lab exec h1 -- ping -c 3 192.168.10.2
#   weft lab exec leaf1 -- weftsh -c 'show nve peers'
name: evpn-ipv6
topology:
  defaults:
    sysctls: {net.ipv6.conf.default.accept_dad: 0}
  nodes:
    leaf1:
      image: weft
      binds: ["leaf1.conf:/etc/weft/weft.conf"]
    leaf2:
      image: weft
      binds: ["leaf2.conf:/etc/weft/weft.conf"]
    h1:
      exec:
        - ip link set eth1 mtu 1500
        - ip address add 192.168.10.1/24 dev eth1
        - ip address add fd00:10::1/64 dev eth1 nodad
    h2:
      exec:
        - ip link set eth1 mtu 1500
        - ip address add 192.168.10.2/24 dev eth1
        - ip address add fd00:10::2/64 dev eth1 nodad
  links:
    - endpoints: ["leaf1:eth1", "leaf2:eth1"]
    - endpoints: ["h1:eth1", "leaf1:eth11"]
    - endpoints: ["h2:eth1", "leaf2:eth11"]
