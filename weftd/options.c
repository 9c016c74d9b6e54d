#include "weftd/options.h"

#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "lib/memory.h"
#include "weftd/shell/socket_name.h"

#define DEFAULT_CONFIG_PATH WEFT_SYSCONFDIR "/weft/weft.conf"

static const char usage[] =
	"Usage: weft start [OPTION]...\n"
	"Run a switch in the foreground, in this network namespace.\n"
	"\n"
	"  --config FILE   the startup configuration (" DEFAULT_CONFIG_PATH ")\n"
	"  --run-dir DIR   where its sockets are (" DEFAULT_RUN_DIRECTORY ")\n"
	"  --backend NAME  auto, ebpf, software or linux (auto)\n"
	"  --lenient       skip lines that are wrong or unsupported\n"
	"\n"
	"SIGHUP reads the configuration again. SIGTERM or Ctrl-C stops the switch.\n";

static const struct option long_options[] = {
	{ "config", required_argument, NULL, 'c' },  { "run-dir", required_argument, NULL, 'r' },
	{ "backend", required_argument, NULL, 'b' }, { "lenient", no_argument, NULL, 'l' },
	{ "help", no_argument, NULL, 'h' },	     { 0 },
};

static _Noreturn void refuse(const char *problem, const char *word)
{
	fprintf(stderr, "weft start: %s '%s'\n%s", problem, word, usage);
	exit(2);
}

static const char *parse_backend(const char *name)
{
	static const char *const backends[] = { "auto", "ebpf", "software", "linux" };

	for (size_t i = 0; i < ARRAY_SIZE(backends); i++)
		if (strcmp(name, backends[i]) == 0)
			return name;
	refuse("there is no back end", name);
}

struct options options_parse(int argc, char **argv)
{
	struct options options = { .config_path = DEFAULT_CONFIG_PATH,
				   .run_directory = DEFAULT_RUN_DIRECTORY,
				   .backend = "auto" };
	int option;

	while ((option = getopt_long(argc, argv, ":h", long_options, NULL)) != -1) {
		switch (option) {
		case 'c':
			options.config_path = optarg;
			break;
		case 'r':
			options.run_directory = optarg;
			break;
		case 'b':
			options.backend = parse_backend(optarg);
			break;
		case 'l':
			options.lenient = true;
			break;
		case 'h':
			fputs(usage, stdout);
			exit(0);
		case ':':
			refuse("a value must follow", argv[optind - 1]);
		default:
			refuse("there is no option", argv[optind - 1]);
		}
	}
	if (optind < argc)
		refuse("unexpected argument", argv[optind]);
	return options;
}
