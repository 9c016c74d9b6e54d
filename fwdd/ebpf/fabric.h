/*
 * fwdd/ebpf/fabric.h - make and remove the room for FabricPath's headers in a socket buffer.
 *
 * Linux knows no FabricPath. It can segment such a frame only while it takes all that precedes
 * the IP header for one long link header, which it forgets at each arrival. Removing the headers
 * and making room again reminds it.
 */
#pragma once

#include "fwdd/ebpf/find.h"
#include "fwdd/pipeline/rewrite.h"

#define FRAME_START(skb) ((uint8_t *)(long)(skb)->data)
#define FRAME_END(skb)	 ((uint8_t *)(long)(skb)->data_end)

/* The headers, and the tag that is pushed to make Linux look for more. */
#define DISGUISE_TAGS (FABRIC_OVERHEAD / VLAN_TAG_SIZE + 1)

PIPELINE_INLINE bool push_blank_tag(struct __sk_buff *skb)
{
	return bpf_skb_vlan_push(skb, network16(ETHER_VLAN), 0) == 0;
}

/*
 * bpf_skb_adjust_room() takes only IP frames, so the headers are disguised as VLAN tags and
 * popped. The last of them is left as the frame's tag, and the MACs are left to be rewritten.
 */
PIPELINE_INLINE bool remove_fabric_headers(struct __sk_buff *skb)
{
	/* The first push only sets the tag aside; the second moves that one into the frame. */
	if ((!skb->vlan_present && !push_blank_tag(skb)) || !push_blank_tag(skb))
		return false;

	struct {
		struct mac_address macs[2];
		uint16_t tags[DISGUISE_TAGS][2];
	} ON_THE_WIRE *disguise = (void *)FRAME_START(skb);

	if ((uint8_t *)(disguise + 1) > FRAME_END(skb))
		return false;
	for (unsigned int i = 0; i < DISGUISE_TAGS; i++)
		disguise->tags[i][0] = network16(ETHER_VLAN);
	for (unsigned int i = 0; i < DISGUISE_TAGS; i++)
		if (bpf_skb_vlan_pop(skb) != 0)
			return false;
	return true;
}

PIPELINE_INLINE bool make_fabric_room(struct __sk_buff *skb)
{
	return (!skb->vlan_present || bpf_skb_vlan_pop(skb) == 0) &&
	       bpf_skb_change_head(skb, FABRIC_OVERHEAD, 0) == 0;
}

/* Let Linux segment a frame that came by a core port. Its bytes stay as they are. */
PIPELINE_INLINE bool keep_segmentable(struct __sk_buff *skb)
{
	struct fabric_headers headers;

	if (!skb->gso_size || skb->protocol != network16(ETHER_FABRICPATH))
		return true;
	return bpf_skb_load_bytes(skb, 0, &headers, sizeof(headers)) == 0 &&
	       remove_fabric_headers(skb) && make_fabric_room(skb) &&
	       bpf_skb_store_bytes(skb, 0, &headers, sizeof(headers), 0) == 0;
}

/* For a frame that arrives or leaves by a core port. */
PIPELINE_INLINE bool resize_for_fabric(struct __sk_buff *skb, const struct packet *packet)
{
	if (!is_fabric(packet->origin.source))
		return make_fabric_room(skb);
	if (packet->egress.rewrite == REWRITE_FABRIC)
		return keep_segmentable(skb);
	return remove_fabric_headers(skb);
}
