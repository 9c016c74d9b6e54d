# PIM sparse mode and SSM, in both families. A stream from h1 to h3 passes the RP at first, and then
# takes the short way.
#
#              rp --- h2
#             /  \
#   h1 --- first--last --- h3
#
# See doc/pim.md for what to try.
name: pim

topology:
  defaults:
    kind: linux
    image: wbitt/network-multitool
  nodes:
    first:
      image: weft
      binds: ["first.conf:/etc/weft/weft.conf"]
    rp:
      image: weft
      binds: ["rp.conf:/etc/weft/weft.conf"]
    last:
      image: weft
      binds: ["last.conf:/etc/weft/weft.conf"]
    h1:
      exec:
        - ip address add 192.168.1.10/24 dev eth1
        - ip address add 2001:db8:1::10/64 dev eth1 nodad
        - ip route add 192.168.0.0/16 via 192.168.1.1
        - ip route add 2001:db8::/32 via 2001:db8:1::1
        - ip route add 224.0.0.0/4 dev eth1
    h2:
      exec:
        - ip address add 192.168.2.10/24 dev eth1
        - ip address add 2001:db8:2::10/64 dev eth1 nodad
        - ip route add 192.168.0.0/16 via 192.168.2.1
        - ip route add 2001:db8::/32 via 2001:db8:2::1
        - ip route add 224.0.0.0/4 dev eth1
    h3:
      exec:
        - ip address add 192.168.3.10/24 dev eth1
        - ip address add 2001:db8:3::10/64 dev eth1 nodad
        - ip route add 192.168.0.0/16 via 192.168.3.1
        - ip route add 2001:db8::/32 via 2001:db8:3::1
        - ip route add 224.0.0.0/4 dev eth1

  links:
    - {endpoints: ["first:eth2", "rp:eth1"], mtu: 1500}
    - {endpoints: ["first:eth3", "last:eth1"], mtu: 1500}
    - {endpoints: ["rp:eth3", "last:eth2"], mtu: 1500}
    - {endpoints: ["h1:eth1", "first:eth11"], mtu: 1500}
    - {endpoints: ["h2:eth1", "rp:eth11"], mtu: 1500}
    - {endpoints: ["h3:eth1", "last:eth11"], mtu: 1500}
