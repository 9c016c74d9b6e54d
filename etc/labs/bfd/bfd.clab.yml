# BFD notices a path that fails without a loss of carrier. Two switches share two links, and the
# cheaper one runs through a bridge, as it might through a media converter.
#
#    h1 --- left ---- wire ---- right --- h2
#            |                    |
#            +--------------------+
#
# IS-IS carries the hosts' subnets. See doc/bfd.md for what to try.
name: bfd

topology:
  defaults:
    kind: linux
  nodes:
    left:
      image: weft
      binds: ["left.conf:/etc/weft/weft.conf"]
    right:
      image: weft
      binds: ["right.conf:/etc/weft/weft.conf"]
    wire:
      image: wbitt/network-multitool
      exec:
        - ip link add br0 up type bridge
        - ip link set eth1 master br0
        - ip link set eth2 master br0
    h1:
      image: wbitt/network-multitool
      exec:
        - ip address add 192.168.1.10/24 dev eth1
        - ip route add 192.168.0.0/16 via 192.168.1.1
    h2:
      image: wbitt/network-multitool
      exec:
        - ip address add 192.168.2.10/24 dev eth1
        - ip route add 192.168.0.0/16 via 192.168.2.1

  links:
    - {endpoints: ["left:eth1", "wire:eth1"], mtu: 1500}
    - {endpoints: ["wire:eth2", "right:eth1"], mtu: 1500}
    - {endpoints: ["left:eth2", "right:eth2"], mtu: 1500}
    - {endpoints: ["h1:eth1", "left:eth11"], mtu: 1500}
    - {endpoints: ["h2:eth1", "right:eth11"], mtu: 1500}
