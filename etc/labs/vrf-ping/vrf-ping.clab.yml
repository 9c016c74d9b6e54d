# The switch's own traffic in two tenants that use the same addresses, and on an SVI of its own.
#
#          .-- red ---- far        red, blue and plain are all 10.1.1.2 and fd00:1::2
#   leaf --+-- blue                far is 10.9.9.2 and fd00:9::2, behind the router red
#          '-- plain
#
#   weft lab exec leaf -- weftsh -c 'ping 10.1.1.2 vrf blue'
#   weft lab exec leaf -- weftsh -c 'traceroute 10.9.9.2 vrf red'
name: vrf-ping
topology:
  groups:
    neighbor:
      exec:
        - ip address add 10.1.1.2/24 dev eth1
        - ip address add fd00:1::2/64 dev eth1 nodad
        - ip route add default via 10.1.1.1
        - ip route replace default via fd00:1::1
  defaults:
    sysctls: {net.ipv6.conf.default.accept_dad: 0}
  nodes:
    leaf:
      image: weft
      binds: ["leaf.conf:/etc/weft/weft.conf"]
    red:
      group: neighbor
      sysctls: {net.ipv4.ip_forward: 1, net.ipv6.conf.all.forwarding: 1}
      exec:
        - ip address add 10.9.9.1/24 dev eth2
        - ip address add fd00:9::1/64 dev eth2 nodad
    blue:
      group: neighbor
    plain:
      group: neighbor
    far:
      exec:
        - ip address add 10.9.9.2/24 dev eth1
        - ip address add fd00:9::2/64 dev eth1 nodad
        - ip route add default via 10.9.9.1
        - ip route add default via fd00:9::1
  links:
    - endpoints: ["leaf:eth1", "red:eth1"]
    - endpoints: ["leaf:eth2", "blue:eth1"]
    - endpoints: ["leaf:eth3", "plain:eth1"]
    - endpoints: ["red:eth2", "far:eth1"]
