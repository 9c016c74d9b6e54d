# Two IS-IS areas. The border gives the access switch a default route, and tells the core of its
# area by one summary for each family. The link to the core is guarded by HMAC-SHA-256.
#
#    h1 --- access ---------- border ---------- core --- h2
#                  level 1,          level 2,
#                  broadcast         unnumbered
#           '----- area 49.0001 -----'          area 49.0002
#
# Try `show isis route` and `show isis database detail` on each switch.
name: isis

topology:
  defaults:
    kind: linux
  nodes:
    access:
      image: weft
      binds: ["access.conf:/etc/weft/weft.conf"]
    border:
      image: weft
      binds: ["border.conf:/etc/weft/weft.conf"]
    core:
      image: weft
      binds: ["core.conf:/etc/weft/weft.conf"]
    h1:
      image: wbitt/network-multitool
      exec:
        - ip address add 10.1.1.10/24 dev eth1
        - ip address add fd00:1:1::10/64 dev eth1 nodad
        - ip route add 10.0.0.0/8 via 10.1.1.1
        - ip route add fd00::/16 via fd00:1:1::1
    h2:
      image: wbitt/network-multitool
      exec:
        - ip address add 10.2.1.10/24 dev eth1
        - ip address add fd00:2:1::10/64 dev eth1 nodad
        - ip route add 10.0.0.0/8 via 10.2.1.1
        - ip route add fd00::/16 via fd00:2:1::1

  links:
    - {endpoints: ["access:eth1", "border:eth1"], mtu: 1500}
    - {endpoints: ["border:eth2", "core:eth2"], mtu: 1500}
    - {endpoints: ["h1:eth1", "access:eth11"], mtu: 1500}
    - {endpoints: ["h2:eth1", "core:eth11"], mtu: 1500}
