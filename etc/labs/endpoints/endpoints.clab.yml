# Two leaves with an anycast gateway, ARP suppression and a DHCP relay.
#
#        h1 --- leaf1 ======= leaf2 --- h2        VLAN 10
#    client ----'                 '---- server    client in VLAN 10, server in VLAN 20
#
# Ping from h1 to 192.168.20.67, and look at "show endpoint" on a leaf. All hosts take their IPv6
# addresses from the gateway. For a lease, start a DHCP client on client, and on server:
#
#    dnsmasq --no-daemon --port=0 --leasefile-ro --dhcp-range=192.168.10.100,192.168.10.199,255.255.255.0
name: endpoints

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
    h1:
      exec:
        - ip address add 192.168.10.1/24 dev eth1
        - ip route add 192.168.0.0/16 via 192.168.10.254
    h2:
      exec:
        - ip address add 192.168.10.2/24 dev eth1
        - ip route add 192.168.0.0/16 via 192.168.10.254
    client: {}
    server:
      exec:
        - ip address add 192.168.20.67/24 dev eth1
        - ip route add 192.168.0.0/16 via 192.168.20.254

  links:
    - {endpoints: ["leaf1:eth1", "leaf2:eth1"], mtu: 1600}
    - {endpoints: ["h1:eth1", "leaf1:eth11"], mtu: 1500}
    - {endpoints: ["client:eth1", "leaf1:eth12"], mtu: 1500}
    - {endpoints: ["h2:eth1", "leaf2:eth11"], mtu: 1500}
    - {endpoints: ["server:eth1", "leaf2:eth12"], mtu: 1500}
