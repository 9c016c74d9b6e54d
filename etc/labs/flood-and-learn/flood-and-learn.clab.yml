# VXLAN with no BGP: two Weft leaves and a plain Linux VXLAN device, each told of the others.
#
#   h1 -- leaf1 --.
#   h2 -- leaf2 --+-- lan          the VTEPs are 10.0.1.N, and the hosts 192.168.10.N
#         linux --'                linux is its own host
#
#   weft lab exec h1 -- ping -c 3 192.168.10.3
#   weft lab exec leaf1 -- weftsh -c 'show mac address-table'
name: flood-and-learn
topology:
  defaults:
    sysctls: {net.ipv6.conf.default.accept_dad: 0}
  nodes:
    lan:
      kind: bridge
    leaf1:
      image: weft
      binds: ["leaf1.conf:/etc/weft/weft.conf"]
    leaf2:
      image: weft
      binds: ["leaf2.conf:/etc/weft/weft.conf"]
    linux:
      exec:
        - ip address add 10.9.0.3/24 dev eth1
        - ip address add 10.0.1.3/32 dev lo
        - ip route add 10.0.1.1/32 via 10.9.0.1
        - ip route add 10.0.1.2/32 via 10.9.0.2
        - ip link add vxlan0 up type vxlan id 10010 local 10.0.1.3 dstport 4789
        - bridge fdb append 00:00:00:00:00:00 dev vxlan0 dst 10.0.1.1
        - bridge fdb append 00:00:00:00:00:00 dev vxlan0 dst 10.0.1.2
        - ip address add 192.168.10.3/24 dev vxlan0
        - ip address add fd00:10::3/64 dev vxlan0 nodad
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
    - endpoints: ["leaf1:eth1", "lan:eth1"]
    - endpoints: ["leaf2:eth1", "lan:eth2"]
    - endpoints: ["linux:eth1", "lan:eth3"]
    - endpoints: ["h1:eth1", "leaf1:eth11"]
    - endpoints: ["h2:eth1", "leaf2:eth11"]
