# IGMP and MLD snooping in a VLAN that VXLAN stretches over two switches. left is the querier.
#
#    h1 --- left ======= right --- h3
#    h2 ----'               '----- h4
#
# See doc/multicast.md for what to try.
name: snooping

topology:
  defaults:
    kind: linux
    image: wbitt/network-multitool
  nodes:
    left:
      image: weft
      binds: ["left.conf:/etc/weft/weft.conf"]
    right:
      image: weft
      binds: ["right.conf:/etc/weft/weft.conf"]
    h1:
      exec:
        - ip address add 192.168.10.1/24 dev eth1
        - ip address add 2001:db8:10::1/64 dev eth1 nodad
        - ip route add 224.0.0.0/4 dev eth1
    h2:
      exec:
        - ip address add 192.168.10.2/24 dev eth1
        - ip address add 2001:db8:10::2/64 dev eth1 nodad
        - ip route add 224.0.0.0/4 dev eth1
    h3:
      exec:
        - ip address add 192.168.10.3/24 dev eth1
        - ip address add 2001:db8:10::3/64 dev eth1 nodad
        - ip route add 224.0.0.0/4 dev eth1
    h4:
      exec:
        - ip address add 192.168.10.4/24 dev eth1
        - ip address add 2001:db8:10::4/64 dev eth1 nodad
        - ip route add 224.0.0.0/4 dev eth1

  links:
    - {endpoints: ["left:eth1", "right:eth1"], mtu: 1600}
    - {endpoints: ["h1:eth1", "left:eth11"], mtu: 1500}
    - {endpoints: ["h2:eth1", "left:eth12"], mtu: 1500}
    - {endpoints: ["h3:eth1", "right:eth11"], mtu: 1500}
    - {endpoints: ["h4:eth1", "right:eth12"], mtu: 1500}
