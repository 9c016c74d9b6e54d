/*
 * fwdd/show/interface_detail.c - show interface: the rows of the brief form, with counters.
 */
#include "fwdd/show/show.h"

#include <inttypes.h>

typedef Weft__ShowInterfaces__Interface interface_row;
typedef Weft__ShowInterfaces__Traffic traffic_row;

static traffic_row *describe_traffic(struct arena *arena, const struct device_traffic *traffic)
{
	traffic_row *row = message_new(arena, &weft__show_interfaces__traffic__descriptor);

	row->packets = traffic->packets;
	row->bytes = traffic->bytes;
	row->errors = traffic->errors;
	row->discards = traffic->discards;
	return row;
}

const ProtobufCMessage *build_interface_details(struct operation_run *run)
{
	const Weft__ShowInterfaces *result = (const void *)build_interfaces(run);
	const struct forwarding *core = run->subject;

	if (result && core->kernel->read_counters)
		core->kernel->read_counters(core->kernel);
	for (size_t i = 0; result && i < result->n_interfaces; i++) {
		interface_row *row = result->interfaces[i];
		const struct port *port = port_named(&core->ports, row->name);
		const struct device *device;

		/* The loopbacks share a device, whose counters are none of theirs alone. */
		if (!port || port->loopback)
			continue;
		TAILQ_FOREACH(device, &core->kernel->devices, link) {
			if (device->index != port->device)
				continue;
			row->received = describe_traffic(run->arena, &device->received);
			row->sent = describe_traffic(run->arena, &device->sent);
		}
	}
	return (const ProtobufCMessage *)result;
}

static void print_traffic(struct text *out, const char *heading, const char *direction,
			  const traffic_row *traffic)
{
	if (!traffic)
		return;
	text_printf(out, "  %s\n    %" PRIu64 " %s packets  %" PRIu64 " bytes\n", heading,
		    traffic->packets, direction, traffic->bytes);
	text_printf(out, "    %" PRIu64 " %s error  %" PRIu64 " %s discard\n", traffic->errors,
		    direction, traffic->discards, direction);
}

static void print_settings(struct text *out, const interface_row *row)
{
	if (row->device[0])
		text_printf(out, "  Linux device: %s\n", row->device);
	if (row->mac[0])
		text_printf(out, "  Hardware: Ethernet, address: %s\n", row->mac);
	if (row->description[0]) {
		text_append(out, "  Description: ");
		text_append_printable(out, row->description);
		text_append(out, "\n");
	}
	for (size_t i = 0; i < row->n_addresses; i++)
		text_printf(out, "  Internet Address is %s\n", row->addresses[i]);
	if (row->mtu && row->speed_mbps)
		text_printf(out, "  MTU %u bytes, BW %" PRIu64 " Kbit\n", row->mtu,
			    row->speed_mbps * UINT64_C(1000));
	else if (row->mtu)
		text_printf(out, "  MTU %u bytes\n", row->mtu);
	text_printf(out, "  Port mode is %s\n", row->mode);
	if (row->vlan)
		text_printf(out, "  VLAN %u\n", row->vlan);
}

void print_interface_details(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowInterfaces *result = part;

	for (size_t i = 0; i < result->n_interfaces; i++) {
		const interface_row *row = result->interfaces[i];

		text_printf(out, "%s%s is ", i ? "\n" : "", row->name);
		if (row->up)
			text_append(out, "up\n");
		else
			text_printf(out, "down (%s)\n", row->reason);
		text_printf(out, "admin state is %s\n", row->shutdown ? "down" : "up");
		print_settings(out, row);
		print_traffic(out, "RX", "input", row->received);
		print_traffic(out, "TX", "output", row->sent);
	}
}

void print_interface_counters(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowInterfaces *result = part;

	text_append(out,
		    "Port                 InOctets        InPkts        OutOctets       OutPkts\n"
		    "------------ ---------------- ------------- ---------------- -------------\n");
	for (size_t i = 0; i < result->n_interfaces; i++) {
		const interface_row *row = result->interfaces[i];

		if (row->received)
			text_printf(out,
				    "%-12s %16" PRIu64 " %13" PRIu64 " %16" PRIu64 " %13" PRIu64
				    "\n",
				    interface_short_name(row->name).text, row->received->bytes,
				    row->received->packets, row->sent->bytes, row->sent->packets);
	}
}
