/*
 * weft/lab/status.c - the table of a lab's nodes.
 */
#include "weft/lab/status.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "weft/lab/guest/guest.h"
#include "weft/lab/node.h"

#define COLUMNS "%-16s %-7s %-8s%s\n"

/* Appends NAME[ID], unless the process has ended or is the keeper. */
static void describe_process(struct text *out, pid_t process)
{
	char *path = xasprintf("/proc/%d/comm", process);
	FILE *file = fopen(path, "re");
	char name[32];

	free(path);
	if (!file)
		return;
	if (fgets(name, sizeof(name), file) && strcmp(name, NODE_KEEPER_NAME "\n") != 0) {
		name[strcspn(name, "\n")] = '\0';
		text_append(out, " ");
		text_append_printable(out, name);
		text_printf(out, "[%d]", process);
	}
	fclose(file);
}

static bool print_node(struct place place, void *context UNUSED)
{
	const struct role *role = node_role(place);
	process_list processes = { 0 };
	struct text names = { 0 };
	int keeper = node_open(place);

	record_list_processes(place, &processes);
	VECTOR_FOR_EACH(process, &processes)
		describe_process(&names, *process);
	bool running =
		keeper >= 0 && (!role->program || names.length > 0) && !guest_has_stopped(place);

	printf(COLUMNS, place.node, role->name, running ? "running" : "stopped",
	       text_string(&names));
	if (keeper >= 0)
		close(keeper);
	text_free(&names);
	VECTOR_FREE(&processes);
	return running;
}

bool lab_status(const char *lab)
{
	if (!record_exists(lab)) {
		printf("Lab %s is down\n", lab);
		return false;
	}
	printf("Lab %s is up; each node's output is in %s\n", lab,
	       record_path((struct place){ lab, "NODE" }, "log").text);
	printf(COLUMNS, "Node", "Role", "State", " Processes");
	return record_for_each_node(lab, print_node, NULL);
}
