/*
 * weft/lab/role.c - the four roles.
 */
#include "weft/lab/role.h"

#include <string.h>

#include "lib/memory.h"

#define WORDS(...) ((const char *const[]){ __VA_ARGS__, NULL })

#define WEFT_CONFIGURATION "/etc/weft/weft.conf"
/* FRR's own script: it starts what /etc/frr/daemons lists, and loads frr.conf. */
#define FRR_STARTER "/usr/lib/frr/watchfrr.sh"

const struct role role_weft = {
	.name = "weft",
	.private_directories = WORDS("/etc/weft"),
	.default_files = WORDS(WEFT_CONFIGURATION),
	.program = WORDS("weft", "start", "--config", WEFT_CONFIGURATION),
	.ready_file = "weft/weftd.sock",
	.shell = WORDS("weftsh"),
};

const struct role role_frr = {
	.name = "frr",
	.private_directories = WORDS("/etc/frr", "/var/log/frr", "/var/tmp/frr"),
	.default_files = WORDS("/etc/frr/daemons", "/etc/frr/frr.conf", "/etc/frr/vtysh.conf"),
	.program = WORDS(FRR_STARTER, "start", "all"),
	.shell = WORDS("vtysh"),
	.guest_program = WORDS("env", "all_wrap=/run/guest/weft lab-guest frr-daemon", FRR_STARTER,
			       "start", "all"),
	.linux_forwards = true,
	.requirement = FRR_STARTER,
	.package = "frr",
};

const struct role role_host = { .name = "host", .shell = WORDS("bash") };
const struct role role_bridge = { .name = "bridge", .shell = WORDS("bash") };

const struct role *role_choose(const char *kind, const char *image)
{
	/* In registry/owner/name:tag, the name alone says what the image holds. */
	const char *slash = strrchr(image, '/');
	const char *name = slash ? slash + 1 : image;
	size_t length = strcspn(name, ":@");

	if (strcmp(kind, "bridge") == 0)
		return &role_bridge;
	if (memmem(name, length, "weft", strlen("weft")))
		return &role_weft;
	if (memmem(name, length, "frr", strlen("frr")))
		return &role_frr;
	return &role_host;
}

const struct role *role_named(const char *name)
{
	static const struct role *const roles[] = { &role_weft, &role_frr, &role_bridge };

	for (size_t i = 0; i < ARRAY_SIZE(roles); i++)
		if (strcmp(roles[i]->name, name) == 0)
			return roles[i];
	return &role_host;
}
