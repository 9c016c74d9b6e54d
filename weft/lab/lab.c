/*
 * weft/lab/lab.c - the command line of `weft lab`.
 */
#include "weft/lab/lab.h"

#include <getopt.h>
#include <glob.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "weft/lab/node.h"
#include "weft/lab/report.h"
#include "weft/lab/status.h"
#include "weft/lab/up.h"

#define STATUS_USAGE 2

static const char usage[] =
	"Usage: weft lab up     [-t FILE] [--backend NAME]  build the lab and start its nodes\n"
	"       weft lab down   [-t FILE]                   end it, leaving nothing behind\n"
	"       weft lab status [-t FILE]                   list its nodes and their processes\n"
	"       weft lab exec   [-t FILE] NODE -- COMMAND   run a command in a node\n"
	"       weft lab shell  [-t FILE] NODE              open a node's own shell\n"
	"\n"
	"  -t, --topo FILE   a containerlab topology; by default the only *.clab.yml here\n"
	"      --name NAME   the lab's name, in place of the one in the file\n";

struct invocation {
	const char *path;
	const char *name;
	const char *backend;
	bool wants_help;
	char **operands; /* Ends with NULL. */
	int operand_count;
	struct topology topology;
};

static struct place operand_node(const struct invocation *invocation)
{
	return (struct place){ invocation->topology.name, invocation->operands[0] };
}

static int run_up(const struct invocation *invocation)
{
	return lab_up(&invocation->topology, invocation->backend) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int run_down(const struct invocation *invocation)
{
	const char *lab = invocation->topology.name;

	if (record_exists(lab) && !(record_lock(lab) && record_destroy(lab)))
		return EXIT_FAILURE;
	printf("Lab %s is down\n", lab);
	return EXIT_SUCCESS;
}

static int run_status(const struct invocation *invocation)
{
	return lab_status(invocation->topology.name) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int run_exec(const struct invocation *invocation)
{
	return node_execute(operand_node(invocation), NODE_INSIDE,
			    (const char *const *)invocation->operands + 1);
}

static int run_shell(const struct invocation *invocation)
{
	struct place place = operand_node(invocation);

	return node_execute(place, NODE_INSIDE, node_role(place)->shell);
}

static const struct action {
	const char *name;
	int (*run)(const struct invocation *invocation);
	int fewest_operands;
	int most_operands;
	bool builds; /* The others need only the lab's name. */
} actions[] = {
	{ "up", run_up, 0, 0, true },	       { "down", run_down, 0, 0, false },
	{ "status", run_status, 0, 0, false }, { "exec", run_exec, 2, INT_MAX, false },
	{ "shell", run_shell, 1, 1, false },
};

static bool parse_options(struct invocation *invocation, int argc, char **argv)
{
	static const struct option options[] = {
		{ "topo", required_argument, NULL, 't' },
		{ "name", required_argument, NULL, 'n' },
		{ "backend", required_argument, NULL, 'b' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};

	optind = 0;
	for (int option; (option = getopt_long(argc, argv, "t:h", options, NULL)) != -1;) {
		if (option == 't')
			invocation->path = optarg;
		else if (option == 'n')
			invocation->name = optarg;
		else if (option == 'b')
			invocation->backend = optarg;
		else if (option == 'h')
			invocation->wants_help = true;
		else
			return false;
	}
	invocation->operands = argv + optind;
	invocation->operand_count = argc - optind;
	return true;
}

/* Takes the first operand. NULL if it names no action, or the rest do not suit it. */
static const struct action *choose_action(struct invocation *invocation)
{
	if (invocation->operand_count == 0)
		return NULL;
	const char *name = *invocation->operands++;
	int count = --invocation->operand_count;

	for (const struct action *action = actions; action < actions + ARRAY_SIZE(actions);
	     action++)
		if (strcmp(action->name, name) == 0 && count >= action->fewest_operands &&
		    count <= action->most_operands && (action->builds || !invocation->backend))
			return action;
	return NULL;
}

static const char *only_topology_here(struct arena *arena)
{
	glob_t found = { 0 };
	const char *path = NULL;

	if (glob("*.clab.{yml,yaml}", GLOB_BRACE, NULL, &found) == 0 && found.gl_pathc == 1)
		path = arena_string(arena, found.gl_pathv[0]);
	else
		fail("%zu files here match *.clab.yml; name the topology with -t", found.gl_pathc);
	globfree(&found);
	return path;
}

static bool read_file(struct invocation *invocation, bool whole)
{
	struct topology *topology = &invocation->topology;
	const char *path = invocation->path ?: only_topology_here(&topology->arena);
	struct text findings = { 0 };

	if (!path)
		return false;
	bool loaded = (whole ? topology_load : topology_load_name)(topology, path, &findings);

	fputs(text_string(&findings), stderr);
	text_free(&findings);
	return loaded;
}

static bool prepare(struct invocation *invocation, const struct action *action)
{
	if ((action->builds || !invocation->name) && !read_file(invocation, action->builds))
		return false;
	if (invocation->name)
		invocation->topology.name = invocation->name;
	if (!topology_name_is_valid(invocation->topology.name) ||
	    (invocation->operand_count && !topology_name_is_valid(invocation->operands[0])))
		return fail("a name is " TOPOLOGY_NAME_RULE);
	if (geteuid() != 0)
		return fail("labs need root; try sudo");
	return true;
}

int lab_main(int argc, char **argv)
{
	struct invocation invocation = { 0 };
	bool parsed = parse_options(&invocation, argc, argv);
	const struct action *action = parsed ? choose_action(&invocation) : NULL;

	if (invocation.wants_help || !action) {
		fputs(usage, invocation.wants_help ? stdout : stderr);
		return invocation.wants_help ? EXIT_SUCCESS : STATUS_USAGE;
	}
	setlinebuf(stdout); /* Progress shows at once, even through a pipe. */
	int status = prepare(&invocation, action) ? action->run(&invocation) : EXIT_FAILURE;

	topology_free(&invocation.topology);
	return status;
}
