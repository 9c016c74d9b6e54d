# Two hypervisors with tunnels of their own, which leaf1 turns into the fabric's VXLAN.
#
#   vm ---- nvgre ---- leaf1 ---- spine1 ---- leaf2 ---- server
#           vxlan -----'
#
# vxlan has VNI 5010, which is VLAN 10. nvgre bridges vm into virtual subnet 6020, which is VLAN 20;
# it is a guest because the machine's kernel may lack GRE.
#
#   weft lab exec vm -- ping -c 3 10.1.10.12
name: encapsulations

topology:
  defaults:
    kind: linux
  nodes:
    spine1:
      image: weft
      binds: ["spine1.conf:/etc/weft/weft.conf"]
    leaf1:
      image: weft
      binds: ["leaf1.conf:/etc/weft/weft.conf"]
    leaf2:
      image: weft
      binds: ["leaf2.conf:/etc/weft/weft.conf"]
    vxlan:
      exec:
        - ip address add 192.168.99.11/24 dev eth1
        - ip link add tenant up mtu 1500 type vxlan id 5010 remote 192.168.99.1 dstport 4789
        - ip address add 10.1.10.11/24 dev tenant
        - ip address add fd00:10::11/64 dev tenant nodad
        - ip route replace default via 10.1.10.1
        - ip -6 route replace default via fd00:10::1
    nvgre:
      kind: guest
      exec:
        - ip link add outer up link eth1 type vlan id 99
        - ip address add 192.168.99.12/24 dev outer
        - ip link add tenant up type bridge
        - ip link set eth2 master tenant
        # The key is 6020 * 256.
        - ip link add tunnel up mtu 1500 master tenant type gretap remote 192.168.99.1 key 1541120
    vm:
      exec:
        - ip address add 10.1.20.11/24 dev eth1
        - ip address add fd00:20::11/64 dev eth1 nodad
        - ip route replace default via 10.1.20.1
        - ip -6 route replace default via fd00:20::1
    server:
      exec:
        - ip address add 10.1.10.12/24 dev eth1
        - ip address add fd00:10::12/64 dev eth1 nodad
        - ip route replace default via 10.1.10.1
        - ip -6 route replace default via fd00:10::1

  links:
    - endpoints: ["leaf1:eth1", "spine1:eth1"]
    - endpoints: ["leaf2:eth1", "spine1:eth2"]
    - {endpoints: ["vxlan:eth1", "leaf1:eth11"], mtu: 1600}
    - {endpoints: ["nvgre:eth1", "leaf1:eth12"], mtu: 1542}
    - {endpoints: ["vm:eth1", "nvgre:eth2"], mtu: 1500}
    - {endpoints: ["server:eth1", "leaf2:eth11"], mtu: 1500}
