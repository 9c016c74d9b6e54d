# VXLAN EVPN over an underlay that has only IPv6. The hosts use both families.
#
#   h1 --+-- leaf1 ---- leaf2 --+-- h2      bridged: 192.168.10.N
#   r1 --'                      '-- r2      routed in the VRF red: 192.168.2N.2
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
    r1:
      exec:
        - ip link set eth1 mtu 1500
        - ip address add 192.168.21.2/24 dev eth1
        - ip address add fd00:21::2/64 dev eth1 nodad
        - ip route add default via 192.168.21.1
        - ip route replace default via fd00:21::1
    r2:
      exec:
        - ip link set eth1 mtu 1500
        - ip address add 192.168.22.2/24 dev eth1
        - ip address add fd00:22::2/64 dev eth1 nodad
        - ip route add default via 192.168.22.1
        - ip route replace default via fd00:22::1
  links:
    - endpoints: ["leaf1:eth1", "leaf2:eth1"]
    - endpoints: ["h1:eth1", "leaf1:eth11"]
    - endpoints: ["h2:eth1", "leaf2:eth11"]
    - endpoints: ["r1:eth1", "leaf1:eth12"]
    - endpoints: ["r2:eth1", "leaf2:eth12"]
