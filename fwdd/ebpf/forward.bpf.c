/*
 * fwdd/ebpf/forward.bpf.c - the pipeline at a port's TC ingress hook. Dual BSD/GPL.
 *
 * It forwards known unicast and plain multicast, and drops what software would drop in silence.
 * Anything else is handed over unchanged, and the software path decides afresh. It uses nothing
 * newer than Linux 6.1.
 */
#include "fwdd/ebpf/fabric.h"
#include "fwdd/ebpf/replicate.h"
#include "fwdd/ebpf/tunnel.h"
#include "fwdd/ebpf/verdicts.h"
#include "fwdd/pipeline/counters.h"
#include "fwdd/pipeline/pipeline.h"
#include "fwdd/pipeline/rewrite.h"

#include <linux/pkt_cls.h>

/* A tunnel's headers, then Ethernet, IPv4 with all options, and ports. */
#define HEADERS_LIMIT (sizeof(struct tunnel6_headers) + sizeof(struct ethernet_header) + 60 + 8)

char program_license[] SEC("license") = "Dual BSD/GPL";

EXACT_MAP(device_map, uint32_t, uint32_t); /* From ifindex to port. */
/*
 * The stack has too little room for a packet. And the verifier follows no value in a map, so it
 * sees that branches meet again, and has far fewer paths to walk.
 */
MAP(packet_map, BPF_MAP_TYPE_PERCPU_ARRAY, 0, uint32_t, struct packet, 1);

/* Move *offset from an Ethernet header to the transport header. Returns its protocol, or 0. */
PIPELINE_INLINE uint8_t skip_to_transport(struct __sk_buff *skb, uint32_t *offset)
{
	struct {
		struct ethernet_header ethernet;
		union {
			struct ipv4_header ipv4;
			struct ipv6_header ipv6;
		};
	} ON_THE_WIRE front;

	if (bpf_skb_load_bytes(skb, *offset, &front, sizeof(front)) != 0)
		return 0;
	if (front.ethernet.type == network16(ETHER_IPV6)) {
		*offset += sizeof(front);
		return front.ipv6.protocol;
	}
	*offset += sizeof(front.ethernet) + ipv4_header_size(&front.ipv4);
	return front.ethernet.type == network16(ETHER_IPV4) ? front.ipv4.protocol : 0;
}

/*
 * For a frame that stands for several: the size of one, or 0 unless it is TCP, bare or in VXLAN.
 * Linux remembers a tunnel that BPF has removed, and would then segment UDP wrongly.
 */
PIPELINE_INLINE uint32_t tcp_segment_size(struct __sk_buff *skb)
{
	uint32_t offset = skb->protocol == network16(ETHER_FABRICPATH) ? FABRIC_OVERHEAD : 0;
	uint8_t protocol = skip_to_transport(skb, &offset);
	struct udp_header udp;
	struct tcp_header tcp;

	if (protocol == PROTOCOL_UDP && bpf_skb_load_bytes(skb, offset, &udp, sizeof(udp)) == 0 &&
	    udp.destination_port == network16(VXLAN_PORT)) {
		offset += sizeof(udp) + sizeof(struct vxlan_header);
		protocol = skip_to_transport(skb, &offset);
	}
	if (protocol != PROTOCOL_TCP || bpf_skb_load_bytes(skb, offset, &tcp, sizeof(tcp)) != 0)
		return 0;
	offset += tcp_header_size(&tcp) + skb->gso_size;
	return offset < skb->len ? offset : skb->len;
}

PIPELINE_INLINE void admit(struct __sk_buff *skb, struct packet *packet)
{
	const uint32_t *port =
		bpf_map_lookup_elem(&device_map, &(uint32_t){ skb->ingress_ifindex });
	uint32_t wanted = skb->len < HEADERS_LIMIT ? skb->len : HEADERS_LIMIT;

	*packet = (struct packet){ .port = port ? *port : 0 };
	if (FRAME_START(skb) + wanted > FRAME_END(skb))
		packet->incomplete = bpf_skb_pull_data(skb, wanted) != 0;
	packet->size = skb->len;
	packet->segment_size = skb->gso_size ? tcp_segment_size(skb) : skb->len;
	packet->incomplete |= packet->segment_size == 0;
	if (skb->vlan_present) {
		packet->tag = skb->vlan_tci;
		packet->incomplete |= skb->vlan_proto != network16(ETHER_VLAN);
	}
}

PIPELINE_INLINE bool leaves_tunnel(const struct packet *packet)
{
	return is_tunnel(packet->origin.source);
}

PIPELINE_INLINE bool uses_core_port(const struct packet *packet)
{
	return is_fabric(packet->origin.source) || packet->egress.rewrite == REWRITE_FABRIC;
}

/*
 * Linux can put only IP into a tunnel, or take it out. And it would move a tenant's second VLAN
 * tag outside a new FabricPath header, or fail on one that is cut short. From tunnel to tunnel the
 * headers are overwritten, which would spoil a UDP checksum that Linux has yet to finish.
 */
PIPELINE_INLINE bool can_send(const struct packet *packet)
{
	uint16_t type = network16(packet->headers.ethernet.type);

	if ((type == ETHER_VLAN || type == ETHER_SERVICE_VLAN) &&
	    (uses_core_port(packet) ||
	     packet->size < sizeof(struct ethernet_header) + VLAN_TAG_SIZE))
		return false;
	if (packet->egress.rewrite != REWRITE_TUNNEL && !leaves_tunnel(packet))
		return true;
	if (uses_core_port(packet) || (packet->policy.remarked && packet->egress.needs_checksum) ||
	    (packet->tunnel_checksum && packet->egress.rewrite == REWRITE_TUNNEL))
		return false;
	return packet->headers.destination.family != IP_NONE &&
	       packet->size <= UINT16_MAX - sizeof(struct tunnel6_headers);
}

PIPELINE_INLINE bool needs_software(const struct packet *packet)
{
	if (packet->incomplete || packet->unlearnt || packet->inspected || packet->new_source ||
	    packet->new_vtep || packet->directory.news.vni)
		return true;
	if (packet->action == ACTION_SEND)
		return !can_send(packet);
	return packet->action != ACTION_DROP || drop_is_reported(packet);
}

PIPELINE_INLINE bool set_tag(struct __sk_buff *skb, uint16_t tag)
{
	if (skb->vlan_present && bpf_skb_vlan_pop(skb) != 0)
		return false;
	return !tag || bpf_skb_vlan_push(skb, network16(ETHER_VLAN), tag) == 0;
}

PIPELINE_INLINE int count_drop(struct path_counters *counters, uint32_t reason)
{
	if (reason < DROP_REASON_COUNT)
		counters->drops[reason]++;
	return TC_ACT_SHOT;
}

PIPELINE_INLINE int hand_over(struct __sk_buff *skb, uint32_t port, struct path_counters *counters)
{
	if (!keep_segmentable(skb) || bpf_skb_vlan_push(skb, network16(ETHER_VLAN), port) != 0)
		return count_drop(counters, DROP_SEND_FAILED);
	counters->handed_over++;
	return bpf_redirect(settings.handover_ifindex, 0);
}

PIPELINE_INLINE int send(struct __sk_buff *skb, const struct packet *packet,
			 struct path_counters *counters)
{
	bool enters_tunnel = packet->egress.rewrite == REWRITE_TUNNEL;
	int64_t sum = packet->egress.needs_checksum ? foretell_sum(skb, packet) : 0;

	if (sum < 0)
		return hand_over(skb, packet->port, counters);
	/* This fails, and changes nothing, for a frame that has been in a tunnel already. */
	if (enters_tunnel && !leaves_tunnel(packet) && !add_tunnel(skb, packet))
		return hand_over(skb, packet->port, counters);
	if ((leaves_tunnel(packet) && !enters_tunnel && !remove_tunnel(skb, packet)) ||
	    (uses_core_port(packet) && !resize_for_fabric(skb, packet)) ||
	    !rewrite(packet, FRAME_START(skb), FRAME_END(skb),
		     packet->size - packet->headers.network_start) ||
	    !rewrite_ttl(packet, FRAME_START(skb) + rewrite_size(packet), FRAME_END(skb)) ||
	    !rewrite_dscp(packet, FRAME_START(skb) + rewrite_size(packet), FRAME_END(skb)) ||
	    (packet->egress.needs_checksum && !set_tunnel_checksum(skb, sum)) ||
	    !set_tag(skb, rewrite_tag(packet)))
		return count_drop(counters, DROP_SEND_FAILED);
	counters->forwarded++;
	skb->mark = settings.mark;
	return bpf_redirect(packet->egress.ifindex, 0);
}

PIPELINE_INLINE int forward_frame(struct __sk_buff *skb)
{
	struct packet *packet = bpf_map_lookup_elem(&packet_map, &(uint32_t){ 0 });
	struct path_counters *counters = find_counters();

	if (!packet || !counters)
		return TC_ACT_SHOT;
	admit(skb, packet);
	pipeline_decide(packet, (struct view){ .bytes = FRAME_START(skb), .end = FRAME_END(skb) });
	if (packet->action == ACTION_LINUX)
		return TC_ACT_UNSPEC;
	if (packet->action == ACTION_GROUP) {
		int verdict = replicate(skb, packet);

		if (verdict != NOT_REPLICATED)
			return verdict;
	}
	if (needs_software(packet) || !count_verdicts(packet))
		return hand_over(skb, packet->port, counters);
	if (packet->action == ACTION_SEND)
		return send(skb, packet, counters);
	return count_drop(counters, packet->drop);
}

SEC("tc")
int weft_forward(struct __sk_buff *skb)
{
	return forward_frame(skb);
}
