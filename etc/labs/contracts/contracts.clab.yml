# Contracts in an EVPN fabric. The client may browse the server and the partner, and reaches the
# server's database only through the firewall. The three VMs are isolated, but may ping each other.
#
#    client --- leaf1 ------- leaf2 --- server, vm3, firewall
#    vm1, vm2 --'             |    `--- monitor, which gets a copy of the web traffic
#                          partner
name: contracts

topology:
  defaults:
    kind: linux
    image: wbitt/network-multitool
  nodes:
    leaf1:
      image: weft
      binds: ["leaf1.conf:/etc/weft/weft.conf"]
    leaf2:
      image: weft
      binds: ["leaf2.conf:/etc/weft/weft.conf"]
    client:
      exec:
        - ip address add 10.1.10.10/24 dev eth1
        - ip address add fd00:10::10/64 dev eth1 nodad
        - ip route replace default via 10.1.10.1
        - ip -6 route replace default via fd00:10::1
    server:
      exec:
        - ip address add 10.1.20.10/24 dev eth1
        - ip address add fd00:20::10/64 dev eth1 nodad
        - ip route replace default via 10.1.20.1
        - ip -6 route replace default via fd00:20::1
    firewall:
      sysctls:
        net.ipv4.ip_forward: 1
        net.ipv4.conf.all.send_redirects: 0
        net.ipv4.conf.default.send_redirects: 0
        net.ipv6.conf.all.forwarding: 1
      exec:
        - ip link set eth1 address 02:00:00:00:00:30
        - ip address add 10.1.30.10/24 dev eth1
        - ip address add fd00:30::10/64 dev eth1 nodad
        - ip route replace default via 10.1.30.1
        - ip -6 route replace default via fd00:30::1
    vm1:
      exec:
        - ip address add 10.1.40.11/24 dev eth1
        - ip address add fd00:40::11/64 dev eth1 nodad
        - ip route replace default via 10.1.40.1
        - ip -6 route replace default via fd00:40::1
    vm2:
      exec:
        - ip address add 10.1.40.12/24 dev eth1
        - ip address add fd00:40::12/64 dev eth1 nodad
        - ip route replace default via 10.1.40.1
        - ip -6 route replace default via fd00:40::1
    vm3:
      exec:
        - ip address add 10.1.40.13/24 dev eth1
        - ip address add fd00:40::13/64 dev eth1 nodad
        - ip route replace default via 10.1.40.1
        - ip -6 route replace default via fd00:40::1
    partner:
      exec:
        - ip address add 192.0.2.1/31 dev eth1
        - ip address add 2001:db8::1/64 dev eth1 nodad
        - ip address add 198.51.100.10/32 dev lo
        - ip address add 2001:db8:50::10/128 dev lo
        - ip route replace default via 192.0.2.0
        - ip -6 route replace default via 2001:db8::2
    monitor: {}

  links:
    - endpoints: ["leaf1:eth1", "leaf2:eth1"]
    - {endpoints: ["client:eth1", "leaf1:eth11"], mtu: 1500}
    - {endpoints: ["vm1:eth1", "leaf1:eth12"], mtu: 1500}
    - {endpoints: ["vm2:eth1", "leaf1:eth13"], mtu: 1500}
    - {endpoints: ["server:eth1", "leaf2:eth11"], mtu: 1500}
    - {endpoints: ["vm3:eth1", "leaf2:eth12"], mtu: 1500}
    - {endpoints: ["firewall:eth1", "leaf2:eth13"], mtu: 1500}
    - {endpoints: ["partner:eth1", "leaf2:eth14"], mtu: 1500}
    - {endpoints: ["monitor:eth1", "leaf2:eth15"], mtu: 1500}
