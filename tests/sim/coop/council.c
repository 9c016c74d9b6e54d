#include "tests/sim/coop/council.h"

#include <check.h>

#include "config/config.h"
#include "tests/support/bus_pair.h"
#include "tests/support/command.h"

#define FIRST_VNI 10000

static void save_roster(void *context, const struct ip_address *leaves, size_t count)
{
	struct council_node *node = context;

	node->roster.count = 0;
	for (size_t i = 0; i < count; i++)
		VECTOR_APPEND(&node->roster, leaves[i]);
}

void council_start(struct council_node *node)
{
	struct clock *clock = node->council->clock;

	node->bus = bus_new(clock, "coopd");
	node->coop = coop_new(clock, node->bus, coop_transport_on(&node->host),
			      (struct coop_roster){ save_roster, node });
	coop_configure(node->coop, node->config);
	VECTOR_FOR_EACH(leaf, &node->roster)
		coop_await_leaf(node->coop, leaf);
	coop_listen_on(node->host, node->coop);
	node->link = bus_pair_new(clock, node->hub, node->bus);
}

void council_kill(struct council_node *node)
{
	bus_pair_free(node->link);
	coop_free(node->coop);
	bus_free(node->bus);
	tcp_listen(node->host, NULL, NULL);
	node->coop = NULL;
}

void council_configure(struct council_node *node, const char *lines)
{
	struct findings findings = { 0 };
	struct text text = { 0 };
	Weft__Config *old = node->config;

	text_printf(&text, "interface loopback0\n ip address %s/32\n",
		    ip_format(&node->host->address).text);
	if (!node->is_oracle)
		text_printf(&text,
			    "interface loopback1\n ip address 10.0.2.%u/32\ninterface nve1\n"
			    " host-reachability protocol coop\n source-interface loopback1\n",
			    node->number);
	text_append(&text, "coop\n source-interface loopback0\n proxy-address 10.0.0.100\n");
	for (unsigned int i = 1; i <= node->council->oracle_count; i++)
		text_printf(&text, " oracle 10.0.0.%u\n", i);
	text_append(&text, lines);
	node->config = config_load(text.bytes, text.length, &findings, NULL);
	ck_assert_msg(findings.list.count == 0, "%s", findings.list.items->text);
	if (node->coop)
		coop_configure(node->coop, node->config);
	if (old)
		config_free(old);
	text_free(&text);
}

static void declare(struct council_node *leaf, unsigned int number, bool present, bool sticky)
{
	static const size_t sizes[] = { 6, 4, 16 };
	uint8_t address[16] = { 0x20, 1, number >> 8, number };
	Weft__EndpointKey key = WEFT__ENDPOINT_KEY__INIT;
	Weft__LocalEndpoint endpoint = WEFT__LOCAL_ENDPOINT__INIT;

	key.vni = FIRST_VNI + number % 7;
	key.address = (ProtobufCBinaryData){ sizes[number % 3], address };
	endpoint.key = &key;
	if (number % 3)
		endpoint.mac = (ProtobufCBinaryData){ 6, address };
	endpoint.class_id = 100 + leaf->number;
	endpoint.arrived_at_us = clock_now(leaf->council->clock);
	endpoint.sticky = sticky;
	(present ? bus_publish : bus_withdraw)(leaf->hub, &endpoint.base);
}

void council_attach(struct council *council, unsigned int endpoint, unsigned int leaf)
{
	council->leaf_of[endpoint] = leaf;
	declare(&council->leaves[leaf], endpoint, true, false);
}

void council_attach_sticky(struct council *council, unsigned int endpoint, unsigned int leaf)
{
	council->leaf_of[endpoint] = leaf;
	declare(&council->leaves[leaf], endpoint, true, true);
}

void council_detach(struct council *council, unsigned int endpoint)
{
	council->leaf_of[endpoint] = 0;
	for (unsigned int leaf = 1; leaf <= COUNCIL_LEAVES; leaf++)
		declare(&council->leaves[leaf], endpoint, false, false);
}

void council_populate(struct council *council, unsigned int endpoints, unsigned int leaves)
{
	for (unsigned int endpoint = 0; endpoint < endpoints; endpoint++)
		council_attach(council, endpoint, 1 + endpoint % leaves);
	council_run(council, SECONDS(1));
}

static unsigned int number_of(ProtobufCBinaryData address)
{
	return address.data[2] << 8 | address.data[3];
}

static bool lists(const Weft__Object *object, unsigned int endpoint)
{
	for (size_t i = 0; object && i < object->proxy_slice->n_entries; i++)
		if (number_of(object->proxy_slice->entries[i]->address) == endpoint)
			return true;
	return false;
}

static void take_slice(struct council_node *node, const struct bus_change *change)
{
	for (size_t i = 0; change->before && i < change->before->proxy_slice->n_entries; i++) {
		unsigned int endpoint = number_of(change->before->proxy_slice->entries[i]->address);

		if (!lists(change->after, endpoint)) {
			node->leaf_of[endpoint] = 0;
			node->losses += node->council->leaf_of[endpoint] != 0;
		}
	}
	for (size_t i = 0; change->after && i < change->after->proxy_slice->n_entries; i++) {
		const Weft__ProxySlice__Entry *entry = change->after->proxy_slice->entries[i];
		unsigned int endpoint = number_of(entry->address);

		node->resurrections +=
			!node->leaf_of[endpoint] && !node->council->leaf_of[endpoint];
		node->leaf_of[endpoint] = entry->vtep.data[3];
		ck_assert_uint_eq(entry->class_id, 100 + entry->vtep.data[3]);
	}
}

static void take_move(struct council_node *node, const Weft__MovedEndpoint *moved)
{
	unsigned int endpoint = number_of(moved->key->address);

	node->leaf_of[endpoint] = moved->vtep.data[3];
	declare(node, endpoint, false, false);
}

static void on_object(void *context, const struct bus_change *change)
{
	struct council_node *node = context;

	node->changes++;
	if (change->object->kind_case == WEFT__OBJECT__KIND_PROXY_SLICE)
		take_slice(node, change);
	else if (change->object->kind_case == WEFT__OBJECT__KIND_PROXY_READY)
		node->is_proxy = change->after;
	else if (change->object->kind_case == WEFT__OBJECT__KIND_FABRIC_VTEP)
		node->vteps += !change->before - !change->after;
	else if (change->after)
		take_move(node, change->after->moved_endpoint);
}

static void node_init(struct council_node *node, struct council *council, bool is_oracle,
		      unsigned int number)
{
	struct ip_address address = ip_from_number(0x0a000000 | !is_oracle << 8 | number);
	uint64_t kinds = BUS_KIND(PROXY_SLICE) | BUS_KIND(PROXY_READY) | BUS_KIND(FABRIC_VTEP) |
			 BUS_KIND(MOVED_ENDPOINT);

	*node = (struct council_node){ council, number, .is_oracle = is_oracle };
	node->host = tcp_host_new(council->network, &address);
	node->hub = bus_new(council->clock, "fwdd");
	bus_subscribe(node->hub, (struct bus_subscriber){ kinds, on_object, .context = node });
	bus_converged(node->hub);
	council_configure(node, "");
}

static struct council_node *node_at(struct council *council, const struct ip_address *address)
{
	return &(address->bytes[2] ? council->leaves : council->oracles)[address->bytes[3]];
}

static bool reaches(void *context, const struct ip_address *from, const struct ip_address *to)
{
	struct council *council = context;
	const struct council_node *one = node_at(council, from), *other = node_at(council, to);

	return one->side == other->side &&
	       !(council->oracles_are_apart && one->is_oracle && other->is_oracle);
}

struct council *council_new(uint64_t seed, unsigned int oracles, unsigned int leaves)
{
	struct council *council = NEW(struct council);

	council->clock = clock_new_virtual();
	council->network = tcp_network_new(council->clock, seed);
	council->network->reaches = reaches;
	council->network->context = council;
	council->oracle_count = oracles;
	for (unsigned int i = 1; i <= COUNCIL_ORACLES; i++)
		node_init(&council->oracles[i], council, true, i);
	for (unsigned int i = 1; i <= COUNCIL_LEAVES; i++)
		node_init(&council->leaves[i], council, false, i);
	for (unsigned int i = 1; i <= oracles; i++)
		council_start(&council->oracles[i]);
	for (unsigned int i = 1; i <= leaves; i++)
		council_start(&council->leaves[i]);
	council_run(council, SECONDS(4));
	for (unsigned int i = 1; i <= oracles; i++)
		ck_assert(council->oracles[i].is_proxy);
	return council;
}

static void node_release(struct council_node *node)
{
	if (node->coop)
		council_kill(node);
	bus_free(node->hub);
	config_free(node->config);
	VECTOR_FREE(&node->roster);
}

void council_free(struct council *council)
{
	for (unsigned int i = 1; i <= COUNCIL_ORACLES; i++)
		node_release(&council->oracles[i]);
	for (unsigned int i = 1; i <= COUNCIL_LEAVES; i++)
		node_release(&council->leaves[i]);
	tcp_network_free(council->network);
	clock_free(council->clock);
	free(council);
}

void council_run(struct council *council, microseconds duration)
{
	clock_advance(council->clock, duration);
}

unsigned int council_errors(const struct council_node *oracle)
{
	unsigned int errors = 0;

	for (unsigned int endpoint = 0; endpoint < COUNCIL_ENDPOINTS; endpoint++)
		errors += oracle->leaf_of[endpoint] != oracle->council->leaf_of[endpoint];
	return errors;
}

static void match_fault(void *context, const struct bus_change *change)
{
	const char **code = context;

	if (*code && strcmp(change->object->fault->key->code, *code) == 0)
		*code = NULL;
}

bool council_has_fault(const struct council_node *node, const char *code)
{
	bus_visit(node->bus, BUS_KIND(FAULT), match_fault, (void *)&code);
	return !code;
}

const char *council_show(struct council_node *node, const char *line)
{
	return command_output(coop_operations, node->coop, line);
}
