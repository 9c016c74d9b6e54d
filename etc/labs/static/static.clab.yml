# Static routes for IPv4 and IPv6, shared over a numbered and an unnumbered link.
#
#              eth1 ---- eth1
#    h1 --- r1                r2 --- h2
#              eth2 ---- eth2
name: static

topology:
  defaults:
    kind: linux
  nodes:
    r1:
      image: weft
      binds: ["r1.conf:/etc/weft/weft.conf"]
    r2:
      image: weft
      binds: ["r2.conf:/etc/weft/weft.conf"]
    h1:
      image: wbitt/network-multitool
      exec:
        - ip address add 192.168.1.1/24 dev eth1
        - ip address add fd00:a1::1/64 dev eth1 nodad
        - ip route add 192.168.0.0/16 via 192.168.1.254
        - ip route add fd00::/16 via fd00:a1::fe
    h2:
      image: wbitt/network-multitool
      exec:
        - ip address add 192.168.2.1/24 dev eth1
        - ip address add fd00:a2::1/64 dev eth1 nodad
        - ip route add 192.168.0.0/16 via 192.168.2.254
        - ip route add fd00::/16 via fd00:a2::fe

  links:
    - endpoints: ["h1:eth1", "r1:eth11"]
    - endpoints: ["h2:eth1", "r2:eth11"]
    - endpoints: ["r1:eth1", "r2:eth1"]
    # The link-local next hops come from these MACs.
    - type: veth
      endpoints:
        - {node: r1, interface: eth2, mac: "02:00:00:00:00:01"}
        - {node: r2, interface: eth2, mac: "02:00:00:00:00:02"}
