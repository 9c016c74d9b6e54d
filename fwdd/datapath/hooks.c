/*
 * fwdd/datapath/hooks.c - our TC filters on a Linux device, by netlink.
 */
#include "fwdd/datapath/hooks.h"

#include <errno.h>
#include <libmnl/libmnl.h>
#include <net/if.h>

#include <linux/if_ether.h>
#include <linux/pkt_cls.h>
#include <linux/pkt_sched.h>
#include <linux/rtnetlink.h>

#include "fwdd/pipeline/wire.h"

#define FILTER_PRIORITY 100
#define FILTER_HANDLE	0x57656674 /* "Weft" */
/* The longest classic program, and an error that quotes it. */
#define MESSAGE_LIMIT (BPF_MAXINSNS * sizeof(struct sock_filter) + 1024)

struct hooks {
	struct mnl_socket *socket;
	uint32_t sequence;
	_Alignas(struct nlmsghdr) char buffer[MESSAGE_LIMIT];
};

struct hooks *hooks_open(void)
{
	struct mnl_socket *socket = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC);

	if (!socket)
		return NULL;

	struct hooks *hooks = NEW(struct hooks);

	hooks->socket = socket;
	return hooks;
}

void hooks_close(struct hooks *hooks)
{
	mnl_socket_close(hooks->socket);
	free(hooks);
}

static struct nlmsghdr *begin(struct hooks *hooks, uint16_t type, uint16_t flags)
{
	struct nlmsghdr *message = mnl_nlmsg_put_header(hooks->buffer);

	message->nlmsg_type = type;
	message->nlmsg_flags = NLM_F_REQUEST | flags;
	message->nlmsg_seq = ++hooks->sequence;
	return message;
}

static int count_reply(UNUSED const struct nlmsghdr *reply, void *context)
{
	(*(int *)context)++;
	return MNL_CB_OK;
}

/* Send the message and read to the end of its answer. Returns the replies' count, or -errno. */
static int exchange(struct hooks *hooks, const struct nlmsghdr *message)
{
	int status = mnl_socket_sendto(hooks->socket, message, message->nlmsg_len);
	int replies = 0;

	while (status > MNL_CB_STOP) {
		status = mnl_socket_recvfrom(hooks->socket, hooks->buffer, sizeof(hooks->buffer));
		if (status > 0)
			status = mnl_cb_run(hooks->buffer, status, hooks->sequence, 0, count_reply,
					    &replies);
	}
	return status < 0 ? -errno : replies;
}

static int change_discipline(struct hooks *hooks, uint32_t ifindex, uint16_t type, uint16_t flags)
{
	struct nlmsghdr *message = begin(hooks, type, NLM_F_ACK | flags);
	struct tcmsg *header = mnl_nlmsg_put_extra_header(message, sizeof(*header));

	header->tcm_ifindex = ifindex;
	header->tcm_handle = TC_H_MAKE(TC_H_CLSACT, 0);
	header->tcm_parent = TC_H_CLSACT;
	mnl_attr_put_strz(message, TCA_KIND, "clsact");
	return -exchange(hooks, message);
}

/* Names every filter in that direction, until name_our_filter() narrows it. */
static struct nlmsghdr *begin_filters(struct hooks *hooks, uint16_t type, uint16_t flags,
				      uint32_t ifindex, enum hook_direction direction)
{
	struct nlmsghdr *message = begin(hooks, type, flags);
	struct tcmsg *header = mnl_nlmsg_put_extra_header(message, sizeof(*header));

	header->tcm_ifindex = ifindex;
	header->tcm_parent = TC_H_MAKE(TC_H_CLSACT, direction == HOOK_INGRESS ? TC_H_MIN_INGRESS
									      : TC_H_MIN_EGRESS);
	return message;
}

static void name_our_filter(struct nlmsghdr *message)
{
	struct tcmsg *header = mnl_nlmsg_get_payload(message);

	header->tcm_handle = FILTER_HANDLE;
	header->tcm_info = TC_H_MAKE(FILTER_PRIORITY << 16, network16(ETH_P_ALL));
	mnl_attr_put_strz(message, TCA_KIND, "bpf");
}

/* With the classic program, or else with the eBPF one. */
static int set_filter(struct hooks *hooks, uint32_t ifindex, enum hook_direction direction,
		      const guard_program *classic, int ebpf)
{
	int error = change_discipline(hooks, ifindex, RTM_NEWQDISC, NLM_F_CREATE);

	if (error)
		return error;

	struct nlmsghdr *message =
		begin_filters(hooks, RTM_NEWTFILTER, NLM_F_ACK | NLM_F_CREATE, ifindex, direction);

	name_our_filter(message);

	struct nlattr *options = mnl_attr_nest_start(message, TCA_OPTIONS);

	mnl_attr_put_u32(message, TCA_BPF_FLAGS, TCA_BPF_FLAG_ACT_DIRECT);
	if (classic) {
		mnl_attr_put_u16(message, TCA_BPF_OPS_LEN, classic->count);
		mnl_attr_put(message, TCA_BPF_OPS, classic->count * sizeof(*classic->items),
			     classic->items);
	} else {
		mnl_attr_put_u32(message, TCA_BPF_FD, ebpf);
		mnl_attr_put_strz(message, TCA_BPF_NAME, "weft");
	}
	mnl_attr_nest_end(message, options);
	return -exchange(hooks, message);
}

int hook_set_classic(struct hooks *hooks, uint32_t ifindex, enum hook_direction direction,
		     const guard_program *program)
{
	if (program->count > BPF_MAXINSNS)
		return E2BIG;
	return set_filter(hooks, ifindex, direction, program, -1);
}

int hook_set_ebpf(struct hooks *hooks, uint32_t ifindex, enum hook_direction direction, int program)
{
	return set_filter(hooks, ifindex, direction, NULL, program);
}

static bool has_filters(struct hooks *hooks, uint32_t ifindex, enum hook_direction direction)
{
	return exchange(hooks,
			begin_filters(hooks, RTM_GETTFILTER, NLM_F_DUMP, ifindex, direction));
}

int hook_remove(struct hooks *hooks, uint32_t ifindex, enum hook_direction direction)
{
	struct nlmsghdr *message =
		begin_filters(hooks, RTM_DELTFILTER, NLM_F_ACK, ifindex, direction);

	name_our_filter(message);

	int error = -exchange(hooks, message);

	if (error || has_filters(hooks, ifindex, HOOK_INGRESS) ||
	    has_filters(hooks, ifindex, HOOK_EGRESS))
		return error;
	return change_discipline(hooks, ifindex, RTM_DELQDISC, 0);
}

int hooks_set_flag(struct hooks *hooks, uint32_t ifindex, unsigned int flag, bool on)
{
	struct nlmsghdr *message = begin(hooks, RTM_SETLINK, NLM_F_ACK);
	struct ifinfomsg *header = mnl_nlmsg_put_extra_header(message, sizeof(*header));

	header->ifi_index = ifindex;
	header->ifi_change = flag;
	header->ifi_flags = on ? flag : 0;
	return -exchange(hooks, message);
}
