#include "weft/start.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "lib/memory.h"

/* A tree that has been moved runs its own daemons, not those of the place it was built for. */
static void execute_beside_us(char **argv)
{
	char self[PATH_MAX] = "";
	char path[PATH_MAX];

	if (readlink("/proc/self/exe", self, sizeof(self) - 1) < 0)
		return;
	if (snprintf(path, sizeof(path), "%s/../libexec/weft/weftd", dirname(self)) < PATH_MAX)
		execv(path, argv);
}

int start_main(UNUSED int argc, char **argv)
{
	argv[0] = "weftd";
	execute_beside_us(argv);
	execv(WEFT_LIBEXECDIR "/weftd", argv);
	fprintf(stderr, "weft: cannot run %s: %s\n", WEFT_LIBEXECDIR "/weftd", strerror(errno));
	return 1;
}
