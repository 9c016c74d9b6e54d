/*
 * The forwarding program, wrapped for BPF_PROG_TEST_RUN, which can neither give a frame a VLAN
 * tag as Linux does nor report a redirect's target. Both travel in the control block instead.
 */
#include <linux/bpf.h>

#include <bpf/bpf_helpers.h>

#include "tests/unit/datapath/harness.h"

#define bpf_redirect(ifindex, flags) \
	(skb->cb[HARNESS_TARGET] = (ifindex), bpf_redirect(ifindex, flags))
#define bpf_clone_redirect(skb, ifindex, flags) ((skb)->cb[HARNESS_CLONES]++, 0)

#include "fwdd/ebpf/forward.bpf.c" /* NOLINT(bugprone-suspicious-include) */

SEC("tc")
int harness(struct __sk_buff *skb)
{
	uint32_t tag = skb->cb[HARNESS_TAG];

	if (tag)
		bpf_skb_vlan_push(skb, network16(tag >> 16), tag & 0xffff);

	int verdict = forward_frame(skb);

	skb->cb[HARNESS_TAG] =
		skb->vlan_present ? network16(skb->vlan_proto) << 16 | skb->vlan_tci : 0;
	return verdict;
}
