# FabricPath: four spines and three edge switches, with VLAN 10 across them and no IP address.
# The switch IDs, metrics and root priorities are set only to make the output easy to read.
#
#      s10    s20    s30    s40      Spine N0 is on ethN of each edge switch.
#
#      s100      s200      s300      Edge switch N00 is on ethN of each spine.
#       |         |        |  |
#       a         c        b  d
name: fabricpath

topology:
  defaults:
    kind: linux
  nodes:
    s10:
      image: weft
      binds: ["s10.conf:/etc/weft/weft.conf"]
    s20:
      image: weft
      binds: ["s20.conf:/etc/weft/weft.conf"]
    s30:
      image: weft
      binds: ["s30.conf:/etc/weft/weft.conf"]
    s40:
      image: weft
      binds: ["s40.conf:/etc/weft/weft.conf"]
    s100:
      image: weft
      binds: ["s100.conf:/etc/weft/weft.conf"]
    s200:
      image: weft
      binds: ["s200.conf:/etc/weft/weft.conf"]
    s300:
      image: weft
      binds: ["s300.conf:/etc/weft/weft.conf"]
    a:
      image: wbitt/network-multitool
      exec:
        - ip link set eth1 address 00:00:00:00:00:0a
        - ip address add 192.168.10.1/24 dev eth1
    b:
      image: wbitt/network-multitool
      exec:
        - ip link set eth1 address 00:00:00:00:00:0b
        - ip address add 192.168.10.2/24 dev eth1
    c:
      image: wbitt/network-multitool
      exec:
        - ip link set eth1 address 00:00:00:00:00:0c
        - ip address add 192.168.10.3/24 dev eth1
    d:
      image: wbitt/network-multitool
      exec:
        - ip link set eth1 address 00:00:00:00:00:0d
        - ip address add 192.168.10.4/24 dev eth1

  links:
    - endpoints: ["a:eth1", "s100:eth13"]
    - endpoints: ["b:eth1", "s300:eth29"]
    - endpoints: ["c:eth1", "s200:eth13"]
    - endpoints: ["d:eth1", "s300:eth30"]
    - endpoints: ["s100:eth1", "s10:eth1"]
    - endpoints: ["s100:eth2", "s20:eth1"]
    - endpoints: ["s100:eth3", "s30:eth1"]
    - endpoints: ["s100:eth4", "s40:eth1"]
    - endpoints: ["s200:eth1", "s10:eth2"]
    - endpoints: ["s200:eth2", "s20:eth2"]
    - endpoints: ["s200:eth3", "s30:eth2"]
    - endpoints: ["s200:eth4", "s40:eth2"]
    - endpoints: ["s300:eth1", "s10:eth3"]
    - endpoints: ["s300:eth2", "s20:eth3"]
    - endpoints: ["s300:eth3", "s30:eth3"]
    - endpoints: ["s300:eth4", "s40:eth3"]
