/*
 * tests/sim/bgp/mesh.c - BGP speakers on a perfect underlay.
 */
#include "tests/sim/bgp/mesh.h"

#include "config/config.h"
#include "config/exec.h"

#define REMOTE_KINDS (BUS_KIND(REMOTE_MAC) | BUS_KIND(REMOTE_VTEP))

struct ip_address mesh_address(unsigned int number)
{
	return ip_from_number(10 << 24 | number);
}

static bool reaches(void *context, const struct ip_address *from, const struct ip_address *to)
{
	const struct mesh *mesh = context;

	return to->bytes[3] < MESH_ROUTERS && !mesh->isolated[from->bytes[3]] &&
	       !mesh->isolated[to->bytes[3]];
}

struct mesh *mesh_new(uint64_t seed)
{
	struct mesh *mesh = NEW(struct mesh);

	mesh->clock = clock_new_virtual();
	mesh->network = tcp_network_new(mesh->clock, seed);
	mesh->network->reaches = reaches;
	mesh->network->context = mesh;
	mesh->dice.state = seed;
	return mesh;
}

void mesh_free(struct mesh *mesh)
{
	for (size_t i = 0; i < MESH_ROUTERS; i++) {
		struct router *router = mesh->routers[i];

		if (!router)
			continue;
		router_kill(router, false);
		bus_free(router->fwdd);
		text_free(&router->config);
		free(router);
	}
	tcp_network_free(mesh->network);
	clock_free(mesh->clock);
	text_free(&mesh->result);
	free(mesh);
}

void mesh_run(struct mesh *mesh, microseconds duration)
{
	clock_advance(mesh->clock, duration);
}

static void declare(struct router *router, const ProtobufCMessage *object, bool present)
{
	if (present)
		bus_publish(router->fwdd, object);
	else
		bus_withdraw(router->fwdd, object);
}

static void answer_watch(struct router *router, Weft__NextHopKey *key, bool watched)
{
	Weft__NextHopState state = WEFT__NEXT_HOP_STATE__INIT;
	struct ip_address address = ip_from_field(key->address);

	state.key = key;
	declare(router, &state.base,
		watched && reaches(router->mesh, &router->host->address, &address));
}

static void act_as_fwdd(void *context, const struct bus_change *change)
{
	struct router *router = context;

	if (change->object->kind_case == WEFT__OBJECT__KIND_NEXT_HOP_WATCH)
		answer_watch(router, change->object->next_hop_watch->key, change->after != NULL);
	else if (!change->after)
		router->removals++;
}

static void note_watch(void *watched, const struct bus_change *change)
{
	uint8_t number = ip_from_field(change->object->next_hop_watch->key->address).bytes[3];

	((bool *)watched)[number] = true;
}

void mesh_isolate(struct mesh *mesh, unsigned int number, bool isolated)
{
	mesh->isolated[number] = isolated;
	for (size_t i = 0; i < MESH_ROUTERS; i++) {
		bool watched[UINT8_MAX + 1] = { false };

		if (!mesh->routers[i])
			continue;
		bus_visit(mesh->routers[i]->fwdd, BUS_KIND(NEXT_HOP_WATCH), note_watch, watched);
		for (unsigned int other = 0; other < MESH_ROUTERS; other++) {
			Weft__NextHopKey key = WEFT__NEXT_HOP_KEY__INIT;
			struct ip_address address = mesh_address(other);

			key.address = ip_to_field(&address);
			if (watched[other])
				answer_watch(mesh->routers[i], &key, true);
		}
	}
}

void mesh_build_fabric(struct mesh *mesh, unsigned int reflectors, unsigned int leaves)
{
	for (unsigned int spine = 1; spine <= reflectors; spine++) {
		struct router *router = router_new(mesh, spine, MESH_AS);

		for (unsigned int leaf = 11; leaf < 11 + leaves; leaf++)
			router_peer(router, leaf, MESH_AS, CLIENT);
		router_apply(router);
	}
	for (unsigned int leaf = 11; leaf < 11 + leaves; leaf++) {
		struct router *router = router_new(mesh, leaf, MESH_AS);

		for (unsigned int spine = 1; spine <= reflectors; spine++)
			router_peer(router, spine, MESH_AS, PLAIN);
		router_join(router, 10010);
		router_set_vni(router, 10010, 10);
		router_apply(router);
	}
	mesh_run(mesh, SECONDS(1));
}

struct router *router_new(struct mesh *mesh, unsigned int number, uint32_t as_number)
{
	struct router *router = NEW(struct router);
	struct ip_address address = mesh_address(number);

	router->mesh = mesh;
	router->number = number;
	router->as_number = as_number;
	router->host = tcp_host_new(mesh->network, &address);
	router->fwdd = bus_new(mesh->clock, "fwdd");
	bus_subscribe(router->fwdd,
		      (struct bus_subscriber){ .kinds = BUS_KIND(NEXT_HOP_WATCH) | BUS_KIND(ROUTE) |
							BUS_KIND(REMOTE_MAC_IP) | REMOTE_KINDS,
					       .changed = act_as_fwdd,
					       .context = router });
	bus_converged(router->fwdd);
	mesh->routers[number] = router;
	return router;
}

void router_say(struct router *router, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	text_vprintf(&router->config, format, arguments);
	va_end(arguments);
	text_append(&router->config, "\n");
}

void router_peer(struct router *router, unsigned int number, uint32_t as_number, const char *lines)
{
	router_say(router, "router bgp %u\nneighbor 10.0.0.%u\nremote-as %u\n%s", router->as_number,
		   number, as_number, lines);
}

void router_join(struct router *router, uint32_t vni)
{
	router_say(router, "interface nve1\nmember vni %u\ningress-replication protocol bgp", vni);
}

static Weft__Config *load_config(const struct router *router)
{
	struct findings findings = { 0 };
	char *text = xasprintf("feature bgp\nfeature nv overlay\nnv overlay evpn\n"
			       "interface loopback0\nip address 10.0.0.%u/32\n"
			       "interface nve1\nhost-reachability protocol bgp\n"
			       "router bgp %u\n%s",
			       router->number, router->as_number, text_string(&router->config));
	Weft__Config *config = config_load(text, strlen(text), &findings, NULL);

	if (findings.list.count > 0)
		ck_abort_msg("line %u: %s\n%.2000s", findings.list.items[0].line,
			     findings.list.items[0].text, text);
	findings_free(&findings);
	free(text);

	Weft__Config *resolved = config_resolve(config);

	config_free(config);
	return resolved;
}

void router_apply(struct router *router)
{
	struct mesh *mesh = router->mesh;
	Weft__Config *config = load_config(router);

	if (!router->bgp) {
		router->bus = bus_new(mesh->clock, "bgpd");
		router->bgp =
			bgp_start_on_host(router->host, router->bus, random_next(&mesh->dice));
		router->link = bus_pair_new(mesh->clock, router->fwdd, router->bus);
		if (router->crashed)
			bgp_note_restart(router->bgp);
		router->crashed = false;
	}
	bgp_configure(router->bgp, config);
	config_free(config);
}

void router_kill(struct router *router, bool silently)
{
	if (!router->bgp)
		return;
	bus_pair_free(router->link);
	router->host->dead = silently;
	bgp_stop_on_host(router->host, router->bgp);
	router->host->dead = false;
	bus_free(router->bus);
	router->bgp = NULL;
}

void router_crash(struct router *router)
{
	bus_pair_free(router->link);
	bgp_crash_on_host(router->host, router->bgp);
	bus_free(router->bus);
	router->bgp = NULL;
	router->crashed = true;
}

void router_set_vni(struct router *router, uint32_t vni, uint32_t vlan)
{
	Weft__LocalVni__Key key = WEFT__LOCAL_VNI__KEY__INIT;
	Weft__LocalVni object = WEFT__LOCAL_VNI__INIT;

	key.vni = vni;
	object.key = &key;
	object.vlan = vlan;
	object.vtep = ip_to_field(&router->host->address);
	declare(router, &object.base, vlan != 0);
}

static void declare_mac(struct router *router, uint32_t vni, uint32_t host, Weft__LocalMac object,
			bool present)
{
	struct mac_address mac = { { 2, 0, 0, host >> 16, host >> 8, host } };
	Weft__MacKey key = WEFT__MAC_KEY__INIT;

	key.vni = vni;
	key.mac = mac_to_field(&mac);
	object.key = &key;
	declare(router, &object.base, present);
}

void router_learn(struct router *router, uint32_t vni, uint32_t host, uint32_t sequence,
		  bool sticky)
{
	Weft__LocalMac object = WEFT__LOCAL_MAC__INIT;

	object.sequence = sequence;
	object.sticky = sticky;
	declare_mac(router, vni, host, object, true);
}

void router_forget(struct router *router, uint32_t vni, uint32_t host)
{
	declare_mac(router, vni, host, (Weft__LocalMac)WEFT__LOCAL_MAC__INIT, false);
}

static void describe_remote(void *context, const struct bus_change *change)
{
	struct lines *lines = context;

	if (change->object->kind_case == WEFT__OBJECT__KIND_REMOTE_VTEP) {
		const Weft__RemoteVtep__Key *key = change->object->remote_vtep->key;

		VECTOR_APPEND(lines, xasprintf("%u vtep %u; ", key->vni, key->vtep.data[3]));
		return;
	}

	const Weft__RemoteMac *mac = change->object->remote_mac;
	struct cursor host = cursor_over(mac->key->mac.data + 3, 3);

	VECTOR_APPEND(lines, xasprintf("%u mac %u at %u seq %u%s; ", mac->key->vni,
				       (uint32_t)cursor_uint(&host, 3), mac->vtep.data[3],
				       mac->sequence, mac->sticky ? " sticky" : ""));
}

static int compare_lines(const void *left, const void *right)
{
	return strcmp(*(char *const *)left, *(char *const *)right);
}

const char *router_list(struct router *router, uint64_t kinds,
			void (*describe)(void *lines, const struct bus_change *change))
{
	struct text *result = &router->mesh->result;
	struct lines lines = { 0 };

	bus_visit(router->fwdd, kinds, describe, &lines);
	VECTOR_SORT(&lines, compare_lines);
	text_truncate(result, 0);
	VECTOR_FOR_EACH(line, &lines) {
		text_append(result, *line);
		free(*line);
	}
	VECTOR_FREE(&lines);
	return text_string(result);
}

const char *router_remotes(struct router *router)
{
	return router_list(router, REMOTE_KINDS, describe_remote);
}

static void count_one(void *count, UNUSED const struct bus_change *change)
{
	(*(size_t *)count)++;
}

size_t router_count(struct router *router, uint64_t kinds)
{
	size_t count = 0;

	bus_visit(router->fwdd, kinds, count_one, &count);
	return count;
}

size_t router_remote_count(struct router *router)
{
	return router_count(router, REMOTE_KINDS);
}

const char *router_show(struct router *router, const char *command, bool json)
{
	struct text *result = &router->mesh->result;
	struct arena arena = { 0 };
	struct findings findings = { 0 };
	struct exec_command parsed;

	ck_assert_msg(exec_parse(&arena, command, &parsed, &findings), "not a command: %s",
		      command);
	parsed.operation->json = json;

	struct operation_run *run =
		operation_start(operation_find(bgp_operations, parsed.operation->name), router->bgp,
				parsed.operation);

	text_truncate(result, 0);
	while (operation_step(run, result))
		continue;
	operation_end(run);
	arena_free(&arena);
	return text_string(result);
}

struct neighbor *router_neighbor(const struct router *router, unsigned int number)
{
	struct ip_address address = mesh_address(number);

	return neighbor_find(router->bgp, &address);
}

struct rib *router_table(const struct router *router)
{
	return &router->bgp->tables[FAMILY_EVPN].rib;
}
