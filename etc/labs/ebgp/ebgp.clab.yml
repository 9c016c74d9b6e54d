# A VXLAN EVPN fabric with no protocol but eBGP. One session on each link carries the loopbacks
# and the EVPN routes.
#
#        spine1      spine2                    AS 65000
#
#    leaf1     leaf2 (FRR)   leaf3 (FRR)       AS 65001 to 65003; each has a link to each spine
#      |         |             |
#      h1        h2            h3              192.168.10.0/24, VLAN 10, VNI 10010
name: ebgp

topology:
  defaults:
    kind: linux
  nodes:
    spine1:
      image: weft
      binds: ["spine1.conf:/etc/weft/weft.conf"]
    spine2:
      image: weft
      binds: ["spine2.conf:/etc/weft/weft.conf"]
    leaf1:
      image: weft
      binds: ["leaf1.conf:/etc/weft/weft.conf"]
    leaf2:
      image: frrouting/frr:v8.4.1
      binds:
        - frr.daemons:/etc/frr/daemons
        - leaf2.conf:/etc/frr/frr.conf
      sysctls:
        net.ipv4.fib_multipath_hash_policy: 1
        net.ipv4.conf.all.rp_filter: 0
        net.ipv4.conf.default.rp_filter: 0
      exec:
        - ip link add br10 type bridge
        - ip link add vni10010 type vxlan id 10010 local 10.0.1.2 dstport 4789 nolearning
        - ip link set br10 addrgenmode none
        - ip link set vni10010 addrgenmode none master br10
        - ip link set eth11 master br10
        - ip link set vni10010 up
        - ip link set br10 up
    leaf3:
      image: frrouting/frr:v8.4.1
      binds:
        - frr.daemons:/etc/frr/daemons
        - leaf3.conf:/etc/frr/frr.conf
      sysctls:
        net.ipv4.fib_multipath_hash_policy: 1
        net.ipv4.conf.all.rp_filter: 0
        net.ipv4.conf.default.rp_filter: 0
      exec:
        - ip link add br10 type bridge
        - ip link add vni10010 type vxlan id 10010 local 10.0.1.3 dstport 4789 nolearning
        - ip link set br10 addrgenmode none
        - ip link set vni10010 addrgenmode none master br10
        - ip link set eth11 master br10
        - ip link set vni10010 up
        - ip link set br10 up
    h1:
      image: wbitt/network-multitool
      exec: [ip address add 192.168.10.1/24 dev eth1]
    h2:
      image: wbitt/network-multitool
      exec: [ip address add 192.168.10.2/24 dev eth1]
    h3:
      image: wbitt/network-multitool
      exec: [ip address add 192.168.10.3/24 dev eth1]

  links:
    - {endpoints: ["leaf1:eth1", "spine1:eth1"], mtu: 9216}
    - {endpoints: ["leaf1:eth2", "spine2:eth1"], mtu: 9216}
    - {endpoints: ["leaf2:eth1", "spine1:eth2"], mtu: 9216}
    - {endpoints: ["leaf2:eth2", "spine2:eth2"], mtu: 9216}
    - {endpoints: ["leaf3:eth1", "spine1:eth3"], mtu: 9216}
    - {endpoints: ["leaf3:eth2", "spine2:eth3"], mtu: 9216}
    - type: veth
      mtu: 1500
      endpoints:
        - {node: h1, interface: eth1, mac: "02:00:00:00:0a:01"}
        - {node: leaf1, interface: eth11}
    - type: veth
      mtu: 1500
      endpoints:
        - {node: h2, interface: eth1, mac: "02:00:00:00:0a:02"}
        - {node: leaf2, interface: eth11}
    - type: veth
      mtu: 1500
      endpoints:
        - {node: h3, interface: eth1, mac: "02:00:00:00:0a:03"}
        - {node: leaf3, interface: eth11}
