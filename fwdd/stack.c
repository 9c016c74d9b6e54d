#include "fwdd/stack.h"

#include <linux/if_ether.h>

#include "fwdd/routing.h"

/* The answer to an anycast address may reach another leaf, and a loopback never goes down. */
static int worth_as_source(const struct link *link)
{
	if (link->kind == INTERFACE_LOOPBACK)
		return 3;
	return link->config->anycast_gateway ? 1 : 2;
}

static uint32_t mtu_of(const struct forwarding *core, const struct link *link)
{
	const struct port *port = link->port ? core->ports.by_number[link->port] : NULL;

	return link->mtu ?: port ? port->mtu : 0;
}

bool stack_plan(const struct forwarding *core, const char *name, struct stack_plan *plan)
{
	const struct vrf *vrf = vrf_named(&core->vrfs, name);
	int worth[ARRAY_SIZE(plan->sources)] = { 0 };

	if (!vrf || (vrf->id == DEFAULT_VRF ? vrf->links.count == 0 : !vrf->config))
		return false;
	plan->mtu = ETH_DATA_LEN;
	VECTOR_FOR_EACH(each, &vrf->links) {
		const struct link *link = *each;

		if (!link->up)
			continue;
		plan->mtu = MAX(plan->mtu, mtu_of(core, link));
		VECTOR_FOR_EACH(prefix, &link->addresses) {
			size_t family = prefix->address.family == IP_V6;

			VECTOR_APPEND(&plan->addresses, *prefix);
			if (worth_as_source(link) > worth[family]) {
				worth[family] = worth_as_source(link);
				plan->sources[family] = prefix->address;
			}
		}
	}
	return true;
}

void stacks_review(struct forwarding *core)
{
	struct kernel *kernel = core->kernel;
	const struct device *device;
	uint32_t index = 0;

	TAILQ_FOREACH(device, &kernel->devices, link)
		if (device->enabled && strcmp(device->name, STACK_DEVICE) == 0)
			index = device->index;
	if (index != core->stack_path.device)
		forwarding_kernel_routes_changed(core);
	core->stack_path.device = index;
	if (kernel->plan_stacks)
		kernel->plan_stacks(kernel, core->config->n_vrfs > 0);
}

/* The device stands for many links, so what is meant for one link alone has nowhere to go. */
void stack_send(struct forwarding *core, const char *name, const struct frame *frame)
{
	const struct vrf *vrf = vrf_named(&core->vrfs, name);
	const struct ethernet_header *ethernet = (const void *)frame->bytes;

	if (vrf && frame->size >= sizeof(*ethernet) && mac_is_unicast(&ethernet->destination))
		send_in_vrf(core, vrf->id, frame);
}

bool stack_upcall(struct forwarding *core, const struct upcall *upcall)
{
	const struct vrf *vrf = vrf_with_id(&core->vrfs, upcall->vrf);

	return upcall->reason == UPCALL_LOCAL && vrf && core->kernel->deliver &&
	       core->kernel->deliver(core->kernel, vrf->name.text, upcall->ethernet->type,
				     upcall->payload, upcall->payload_size);
}
