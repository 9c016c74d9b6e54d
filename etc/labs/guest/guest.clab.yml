# FRR on a kernel of its own, with what the machine's kernel may lack: a VRF, and multicast routing.
#
#   h1 ---- router ---- h2        both links are in the VRF red
#
#   weft lab exec h1 -- ping -c 3 10.0.2.2
#   weft lab exec router -- vtysh -c 'show ip pim vrf red interface'
name: guest
topology:
  nodes:
    router:
      kind: guest
      image: frr
      binds:
        - router.conf:/etc/frr/frr.conf
        - router.daemons:/etc/frr/daemons
      exec:
        - ip link add red up type vrf table 10
        - ip link set eth1 master red
        - ip link set eth2 master red
    h1:
      exec:
        - ip address add 10.0.1.2/24 dev eth1
        - ip route add default via 10.0.1.1
    h2:
      exec:
        - ip address add 10.0.2.2/24 dev eth1
        - ip route add default via 10.0.2.1
  links:
    - endpoints: ["h1:eth1", "router:eth1"]
    - endpoints: ["h2:eth1", "router:eth2"]
