#include "tests/sim/isis/inspect.h"

#include "config/exec.h"

struct route_search {
	struct ip_prefix prefix;
	struct text text;
};

static void describe_ports(struct text *out, const char *label, Weft__Route__NextHop *const *hops,
			   size_t count)
{
	for (size_t i = 0; i < count; i++)
		text_printf(out, "%s %s", i == 0 ? label : "", strchr(hops[i]->interface, '/') + 1);
}

static void describe_route(void *context, const struct bus_change *change)
{
	struct route_search *search = context;
	const Weft__Route *route = change->after->route;
	struct ip_prefix prefix = prefix_from_field(route->key->prefix);

	if (prefix_compare(&prefix, &search->prefix) != 0)
		return;
	text_printf(&search->text, "%s %u%s", route->type, route->metric,
		    route->discard ? " discard" : "");
	describe_ports(&search->text, " via", route->next_hops, route->n_next_hops);
	describe_ports(&search->text, " backup", route->backup_next_hops,
		       route->n_backup_next_hops);
	if (route->tag)
		text_printf(&search->text, " tag %u", route->tag);
}

static const char *keep(const struct station *station, struct text *text)
{
	const char *kept = arena_string(&station->domain->texts, text_string(text));

	text_free(text);
	return kept;
}

const char *station_route(const struct station *station, const char *prefix)
{
	struct route_search search = { 0 };

	if (!prefix_parse(prefix, &search.prefix))
		ck_abort_msg("%s is no prefix", prefix);
	bus_visit(station->fwdd, BUS_KIND(ROUTE), describe_route, &search);
	return search.text.length > 0 ? keep(station, &search.text) : "none";
}

static void match_fault(void *context, const struct bus_change *change)
{
	const char **wanted = context;

	if (*wanted && strcmp(*wanted, change->after->fault->key->code) == 0)
		*wanted = NULL;
}

bool station_has_fault(const struct station *station, const char *code)
{
	bus_visit(station->bus, BUS_KIND(FAULT), match_fault, &code);
	return !code;
}

const char *station_run(const struct station *station, const char *line)
{
	struct findings findings = { 0 };
	struct exec_command command;
	struct text out = { 0 };

	ck_assert_msg(exec_parse(&station->domain->texts, line, &command, &findings), "%s", line);
	struct operation_run *run = operation_start(
		operation_find(strstr(line, "fabricpath") ? isis_fabricpath_operations
							  : isis_operations,
			       command.operation->name),
		station->isis, command.operation);

	while (operation_step(run, &out))
		continue;
	text_append(&out, text_string(&run->error));
	operation_end(run);
	return keep(station, &out);
}

static void select_route(struct station *station, struct ip_prefix prefix,
			 Weft__Route__Protocol protocol, bool present)
{
	Weft__SelectedRoute route = WEFT__SELECTED_ROUTE__INIT;
	Weft__SelectedRoute__Key key = WEFT__SELECTED_ROUTE__KEY__INIT;
	Weft__Prefix field = prefix_to_field(&prefix);

	key.prefix = &field;
	route.key = &key;
	route.protocol = protocol;
	(present ? bus_publish : bus_withdraw)(station->fwdd, &route.base);
}

void station_select_routes(struct station *station, uint32_t first, uint32_t count, bool present)
{
	for (uint32_t i = first; i < first + count; i++)
		select_route(station, (struct ip_prefix){ ip_from_number(0xac100000 + i), 32 },
			     WEFT__ROUTE__PROTOCOL__STATIC, present);
}

void station_select_route(struct station *station, const char *prefix,
			  Weft__Route__Protocol protocol, bool present)
{
	struct ip_prefix parsed;

	ck_assert(prefix_parse(prefix, &parsed));
	select_route(station, parsed, protocol, present);
}

struct isis_process *station_process(const struct station *station)
{
	return isis_process_find(station->isis, "CORE");
}

struct isis_circuit *station_circuit(const struct station *station, unsigned int port)
{
	return &isis_port_find(station_process(station),
			       arena_printf(&station->domain->texts, "Ethernet1/%u", port))
			->circuit;
}

const struct isis_lsp *station_lsp(const struct station *station, unsigned int system,
				   uint8_t fragment)
{
	return isis_database_find(&station_process(station)->instance.databases[ISIS_LEVEL_2],
				  isis_fragment(isis_node(system, 0), fragment));
}
