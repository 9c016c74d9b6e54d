#include "tests/unit/fwdd/rig.h"

#include <stdio.h>

#include "config/config.h"
#include "tests/support/bus_pair.h"

const char *const publisher_names[PUBLISHER_COUNT] = { "isisd", "bgpd", "pimd", "bfdd", "coopd" };

const char leaf_config[] = "vlan 10\n"
			   "  vn-segment 10010\n"
			   "vlan 20\n"
			   "interface loopback0\n"
			   "  ip address 10.0.1.5/32\n"
			   "interface Ethernet1/1\n"
			   "  ip address 10.1.1.254/24\n"
			   "  ipv6 address 2001:db8:1::fe/64\n"
			   "interface Ethernet1/2\n"
			   "  ip address 10.1.2.254/24\n"
			   "interface Ethernet1/3\n"
			   "  switchport access vlan 10\n"
			   "interface Ethernet1/4\n"
			   "  switchport mode trunk\n"
			   "interface nve1\n"
			   "  source-interface loopback0\n"
			   "  member vni 10010\n"
			   "    ingress-replication protocol bgp\n";

struct ip_address ip(const char *text)
{
	struct ip_address address = { 0 };

	if (text[0] && !ip_parse(text, &address))
		ck_abort_msg("%s is no address", text);
	return address;
}

struct ip_prefix prefix(const char *text)
{
	struct ip_prefix result;

	if (!prefix_parse(text, &result))
		ck_abort_msg("%s is no prefix", text);
	return result;
}

static bool answer_arp(UNUSED void *context, const struct path *path, struct mac_address *mac)
{
	uint8_t host = path->address.bytes[ip_size(&path->address) - 1];

	*mac = (struct mac_address){ { 2, 0, 0, 0, 0, host } };
	return host != SILENT_HOST;
}

static void count_erasure(struct table_mirror *mirror, enum table_id table, UNUSED const void *key)
{
	CONTAINER_OF(mirror, struct rig, mirror)->writes[table]++;
}

static bool count_write(struct table_mirror *mirror, enum table_id table, const void *key,
			UNUSED const void *entry)
{
	count_erasure(mirror, table, key);
	return true;
}

static void start_core(struct rig *rig, bool restarted)
{
	struct table_profile profile = default_table_profile;

	profile.capacity[TABLE_MAC] = profile.capacity[TABLE_HOST] = RIG_MAC_CAPACITY;
	rig->hub = bus_new(rig->clock, "fwdd");
	rig->tables = tables_new(&profile);
	tables_set_mirror(rig->tables, &rig->mirror);
	rig->core = forwarding_new(&(struct forwarding_setup){ .clock = rig->clock,
							       .bus = rig->hub,
							       .kernel = &rig->kernel->kernel,
							       .tables = rig->tables,
							       .restarted = restarted });
	fake_kernel_report_to(rig->kernel, rig->core);
}

static void kill_core(struct rig *rig)
{
	for (int i = 0; i < PUBLISHER_COUNT; i++) {
		if (rig->pairs[i])
			bus_pair_free(rig->pairs[i]);
		rig->pairs[i] = NULL;
	}
	fake_kernel_report_to(rig->kernel, NULL);
	forwarding_free(rig->core);
	tables_free(rig->tables);
	bus_free(rig->hub);
}

void rig_run(struct rig *rig)
{
	clock_advance(rig->clock, MILLISECONDS(1));
}

static void changed(struct rig *rig)
{
	if (!rig->held)
		rig_run(rig);
}

void rig_connect(struct rig *rig, enum publisher_id publisher)
{
	rig->pairs[publisher] = bus_pair_new(rig->clock, rig->hub, rig->buses[publisher]);
	changed(rig);
}

struct rig *rig_new(const char *config)
{
	struct rig *rig = NEW(struct rig);

	rig->clock = clock_new_virtual();
	rig->mirror = (struct table_mirror){ .write = count_write, .erase = count_erasure };
	rig->kernel = fake_kernel_new(rig->clock);
	rig->kernel->find_neighbor = answer_arp;
	for (uint8_t i = 1; i <= RIG_DEVICES; i++)
		fake_kernel_add_device(rig->kernel, arena_printf(&rig->arena, "eth%u", i),
				       (struct mac_address){ { 6, 0, 0, 0, 0, i } });
	start_core(rig, false);
	rig_replace(rig, config);
	for (int i = 0; i < PUBLISHER_COUNT; i++) {
		rig->buses[i] = bus_new(rig->clock, publisher_names[i]);
		bus_converged(rig->buses[i]);
		rig_connect(rig, i);
	}
	return rig;
}

void rig_free(struct rig *rig)
{
	kill_core(rig);
	for (int i = 0; i < PUBLISHER_COUNT; i++)
		bus_free(rig->buses[i]);
	fake_kernel_free(rig->kernel);
	config_free(rig->config);
	clock_free(rig->clock);
	arena_free(&rig->arena);
	free(rig);
}

void rig_crash(struct rig *rig)
{
	kill_core(rig);
	start_core(rig, true);
	forwarding_configure(rig->core, rig->config);
	changed(rig);
}

static void load(struct rig *rig, const Weft__Config *base, const char *text)
{
	struct findings findings = { 0 };
	Weft__Config *old = rig->config;

	rig->config = base ? config_merge(base, text, strlen(text), &findings)
			   : config_load(text, strlen(text), &findings, NULL);
	if (findings_refuse(&findings))
		ck_abort_msg("refused:\n%s", text);
	findings_free(&findings);
	forwarding_configure(rig->core, rig->config);
	if (old)
		config_free(old);
	changed(rig);
}

void rig_replace(struct rig *rig, const char *config)
{
	load(rig, NULL, config);
}

void rig_configure(struct rig *rig, const char *lines)
{
	load(rig, rig->config, lines);
}

void rig_carrier(struct rig *rig, const char *device, bool carrier)
{
	fake_kernel_set_carrier(rig->kernel, fake_kernel_device(rig->kernel, device), carrier);
	changed(rig);
}

void rig_declare(struct rig *rig, enum publisher_id publisher, const ProtobufCMessage *message,
		 bool present)
{
	if (present)
		bus_publish(rig->buses[publisher], message);
	else
		bus_withdraw(rig->buses[publisher], message);
	changed(rig);
}

static ProtobufCBinaryData address_field(struct rig *rig, const char *text)
{
	struct ip_address address = ip(text);

	return ip_to_field(arena_copy(&rig->arena, &address, sizeof(address)));
}

static void add_hop(struct rig *rig, Weft__Route *route, char *word)
{
	Weft__Route__NextHop *hop = message_new(&rig->arena, &weft__route__next_hop__descriptor);
	bool backup = word[0] == '+';

	word += backup;
	if (strchr(word, '='))
		hop->interface = strsep(&word, "=");
	if (strchr(word, '@'))
		hop->vni = strtoul(strsep(&word, "@"), NULL, 10);
	hop->address = address_field(rig, word);
	if (hop->vni) {
		struct mac_address mac = { { 2, 0, 0, 0, 0,
					     hop->address.data[hop->address.len - 1] } };

		hop->router_mac = mac_to_field(arena_copy(&rig->arena, &mac, sizeof(mac)));
	}
	if (backup)
		MESSAGE_APPEND(&rig->arena, route, backup_next_hops, hop);
	else
		MESSAGE_APPEND(&rig->arena, route, next_hops, hop);
}

static void declare_route(struct rig *rig, enum publisher_id publisher, const char *vrf,
			  const char *network, const char *hops)
{
	struct ip_prefix parsed = prefix(network);
	Weft__Prefix field = prefix_to_field(&parsed);
	Weft__Route__Key key = WEFT__ROUTE__KEY__INIT;
	Weft__Route route = WEFT__ROUTE__INIT;

	key.vrf = (char *)vrf;
	key.prefix = &field;
	key.protocol =
		publisher == ISISD ? WEFT__ROUTE__PROTOCOL__ISIS : WEFT__ROUTE__PROTOCOL__BGP;
	key.instance = publisher == ISISD ? "CORE" : "65000";
	route.key = &key;
	route.distance = publisher == ISISD ? 115 : 200;
	route.metric = 41;
	for (char *rest = hops ? arena_string(&rig->arena, hops) : NULL; rest;)
		add_hop(rig, &route, strsep(&rest, " "));
	rig_declare(rig, publisher, &route.base, hops);
}

void rig_route(struct rig *rig, enum publisher_id publisher, const char *network, const char *hops)
{
	declare_route(rig, publisher, "", network, hops);
}

void rig_route_in(struct rig *rig, const char *vrf, const char *network, const char *hops)
{
	declare_route(rig, BGPD, vrf, network, hops);
}

void rig_watch(struct rig *rig, enum publisher_id publisher, const char *address, bool present)
{
	Weft__NextHopKey key = WEFT__NEXT_HOP_KEY__INIT;
	Weft__NextHopWatch watch = WEFT__NEXT_HOP_WATCH__INIT;

	key.address = address_field(rig, address);
	watch.key = &key;
	rig_declare(rig, publisher, &watch.base, present);
}

void rig_redistribute(struct rig *rig, Weft__Route__Protocol protocol, bool present)
{
	Weft__Redistribution__Key key = WEFT__REDISTRIBUTION__KEY__INIT;
	Weft__Redistribution request = WEFT__REDISTRIBUTION__INIT;

	key.protocol = protocol;
	request.key = &key;
	rig_declare(rig, ISISD, &request.base, present);
}

void rig_bfd(struct rig *rig, const char *interface, const char *address,
	     Weft__BfdState__Status status)
{
	Weft__BfdKey key = WEFT__BFD_KEY__INIT;
	Weft__BfdState state = WEFT__BFD_STATE__INIT;

	key.interface = (char *)interface;
	key.address = address_field(rig, address);
	state.key = &key;
	state.status = status;
	rig_declare(rig, BFDD, &state.base, true);
}

void rig_vtep(struct rig *rig, uint32_t vni, const char *vtep, bool present)
{
	Weft__RemoteVtep__Key key = WEFT__REMOTE_VTEP__KEY__INIT;
	Weft__RemoteVtep remote = WEFT__REMOTE_VTEP__INIT;

	key.vni = vni;
	key.vtep = address_field(rig, vtep);
	remote.key = &key;
	rig_declare(rig, BGPD, &remote.base, present);
}

struct mac_key host_key(uint32_t vlan, uint32_t host)
{
	return (struct mac_key){ .domain = vlan,
				 .mac = { { 2, 0, 0, host >> 16, host >> 8, host } } };
}

void rig_claim(struct rig *rig, struct claim claim)
{
	struct mac_address mac = host_key(0, claim.host).mac;
	Weft__MacKey key = WEFT__MAC_KEY__INIT;
	Weft__RemoteMac remote = WEFT__REMOTE_MAC__INIT;

	key.vni = claim.vni;
	key.mac = mac_to_field(&mac);
	remote.key = &key;
	remote.vtep = address_field(rig, claim.vtep ?: "");
	remote.sequence = claim.sequence;
	remote.sticky = claim.sticky;
	rig_declare(rig, claim.publisher, &remote.base, claim.vtep);
}

void rig_hear(struct rig *rig, uint32_t vlan, uint32_t host, const char *device)
{
	const struct device *found = fake_kernel_device(rig->kernel, device);
	struct pipeline_events events = forwarding_events(rig->core);
	struct mac_key key = host_key(vlan, host);

	events.learn(events.context, &key, found ? port_number(rig, found) : 0);
	changed(rig);
}

uint32_t port_number(const struct rig *rig, const struct device *device)
{
	for (uint32_t number = 1; number < PORT_LIMIT; number++) {
		const struct port_entry *port = tables_find(rig->tables, TABLE_PORT, &number);

		if (port && port->ifindex == device->index)
			return number;
	}
	return 0;
}
