/*
 * fwdd/linux/settings.c - reading and writing settings, and the file of their original values.
 *
 * The file is a header and an array of struct original. It lasts no longer than the namespace
 * that its header names, so it needs no portable format.
 */
#include "fwdd/linux/settings.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "lib/fault.h"
#include "lib/hash.h"
#include "lib/log.h"
#include "lib/text.h"

#define FILE_NAME "fwdd.undo"

static const struct {
	const char *name;
	const char *family; /* Its folder in /proc/sys/net, if it is a sysctl. */
} setting_names[SETTING_COUNT] = {
	[SETTING_MTU] = { "mtu", NULL },
	[SETTING_IPV4_SOURCE_FILTER] = { "rp_filter", "ipv4" },
	[SETTING_IPV4_SKIP_DEAD_LINKS] = { "ignore_routes_with_linkdown", "ipv4" },
	[SETTING_IPV6_ROUTER] = { "forwarding", "ipv6" },
	[SETTING_IPV6_SKIP_DEAD_LINKS] = { "ignore_routes_with_linkdown", "ipv6" },
	[SETTING_IPV6_DUPLICATE_CHECK] = { "accept_dad", "ipv6" },
	[SETTING_IPV6_DISABLED] = { "disable_ipv6", "ipv6" },
	[SETTING_ENABLED] = { "up", NULL },
};

struct file_header {
	uint64_t namespace;
	uint64_t setting_count;
	char boot[40];
};

struct original {
	uint32_t index;
	int values[SETTING_COUNT];
};

struct overridden_device {
	struct hash_node node;
	struct original original;
	int given[SETTING_COUNT]; /* In this run. */
	char faulty_name[SETTING_COUNT][IFNAMSIZ];
};

struct settings {
	struct netlink *netlink;
	struct bus *bus;
	char *path;
	struct file_header header;
	struct hash_table devices;
};

static void read_text(const char *path, char *text, size_t capacity)
{
	int file = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t size = file < 0 ? 0 : read(file, text, capacity - 1);

	text[MAX(size, 0)] = '\0';
	text[strcspn(text, "\n")] = '\0';
	if (file >= 0)
		close(file);
}

struct sysctl_path {
	char text[96];
};

static struct sysctl_path sysctl_path(const struct device *device, enum setting setting)
{
	struct sysctl_path path;

	snprintf(path.text, sizeof(path.text), "/proc/sys/net/%s/conf/%s/%s",
		 setting_names[setting].family, device->name, setting_names[setting].name);
	return path;
}

int settings_read(const struct device *device, enum setting setting)
{
	char text[16];
	uint64_t value;

	if (!setting_names[setting].family)
		return setting == SETTING_MTU ? (int)device->mtu : device->enabled;
	read_text(sysctl_path(device, setting).text, text, sizeof(text));
	return number_parse(text, INT32_MAX, &value) ? (int)value : SETTING_UNTOUCHED;
}

static int write_sysctl(const struct device *device, enum setting setting, int value)
{
	if (settings_read(device, setting) == value)
		return 0;

	int file = open(sysctl_path(device, setting).text, O_WRONLY | O_CLOEXEC);

	if (file < 0)
		return errno == ENOENT ? 0 : errno; /* Without IPv6 there is nothing to set. */

	int error = dprintf(file, "%d\n", value) < 0 ? errno : 0;

	close(file);
	return error;
}

static int write_link(struct netlink *netlink, const struct device *device, enum setting setting,
		      int value)
{
	struct ifinfomsg link = { .ifi_index = device->index };

	if (setting == SETTING_ENABLED) {
		link.ifi_change = IFF_UP;
		link.ifi_flags = value ? IFF_UP : 0;
	}
	struct nlmsghdr *message = netlink_begin(netlink, RTM_SETLINK, 0, &link, sizeof(link));

	if (setting == SETTING_MTU)
		mnl_attr_put_u32(message, IFLA_MTU, value);
	return netlink_call(netlink);
}

/* Raise or, with no error, clear the fault of one setting. */
static void report(struct settings *settings, char *faulty_name, enum setting setting, int value,
		   int error)
{
	const char *family = setting_names[setting].family;
	char subject[64];

	snprintf(subject, sizeof(subject), "%s %s%s%s", faulty_name, family ?: "",
		 family ? " " : "", setting_names[setting].name);
	if (error) {
		fault_raise(settings->bus, "device-setting", subject,
			    "Linux refuses the value %d: %s", value, strerror(error));
	} else {
		fault_clear(settings->bus, "device-setting", subject);
		faulty_name[0] = '\0';
	}
}

static void write_setting(struct settings *settings, struct overridden_device *record,
			  const struct device *device, enum setting setting, int value)
{
	int error = setting_names[setting].family
			    ? write_sysctl(device, setting, value)
			    : write_link(settings->netlink, device, setting, value);

	report(settings, record->faulty_name[setting], setting, value, 0);
	if (error && error != ENODEV) {
		memcpy(record->faulty_name[setting], device->name, IFNAMSIZ);
		report(settings, record->faulty_name[setting], setting, value, error);
	}
}

static struct overridden_device *add_record(struct settings *settings, uint32_t index)
{
	struct overridden_device *record = NEW(struct overridden_device);

	record->original.index = index;
	for (int i = 0; i < SETTING_COUNT; i++)
		record->original.values[i] = record->given[i] = SETTING_UNTOUCHED;
	hash_insert(&settings->devices, record);
	return record;
}

static void load(struct settings *settings)
{
	FILE *file = fopen(settings->path, "re");
	struct file_header header;
	struct original original;

	if (!file)
		return;
	if (fread(&header, sizeof(header), 1, file) == 1 &&
	    memcmp(&header, &settings->header, sizeof(header)) == 0)
		while (fread(&original, sizeof(original), 1, file) == 1 &&
		       !hash_find(&settings->devices, &original.index))
			add_record(settings, original.index)->original = original;
	fclose(file);
}

static bool write_file(const struct settings *settings, const char *path)
{
	FILE *file = fopen(path, "we");

	if (!file)
		return false;
	fwrite(&settings->header, sizeof(settings->header), 1, file);
	HASH_FOR_EACH(struct overridden_device, record, &settings->devices)
		fwrite(&record->original, sizeof(record->original), 1, file);

	bool failed = ferror(file);

	return fclose(file) == 0 && !failed;
}

static void save(const struct settings *settings)
{
	char *draft = xasprintf("%s.new", settings->path);

	if (settings->devices.count == 0)
		unlink(settings->path);
	else if (!write_file(settings, draft) || rename(draft, settings->path) < 0)
		log_warning("undo-not-saved", "%s: %s", settings->path, strerror(errno));
	free(draft);
}

struct settings *settings_open(struct netlink *netlink, int socket, struct bus *bus,
			       const char *run_directory)
{
	struct settings *settings = NEW(struct settings);
	struct file_header *header = &settings->header;
	socklen_t size = sizeof(header->namespace);

	settings->netlink = netlink;
	settings->bus = bus;
	settings->path = xasprintf("%s/" FILE_NAME, run_directory);
	settings->devices = HASH_TABLE(struct overridden_device, node, original.index);
	header->setting_count = SETTING_COUNT;
	getsockopt(socket, SOL_SOCKET, SO_NETNS_COOKIE, &header->namespace, &size);
	read_text("/proc/sys/kernel/random/boot_id", header->boot, sizeof(header->boot));
	load(settings);
	return settings;
}

void settings_close(struct settings *settings)
{
	if (!settings)
		return;
	HASH_FOR_EACH(struct overridden_device, record, &settings->devices) {
		hash_remove(&settings->devices, record);
		free(record);
	}
	free(settings->path);
	free(settings);
}

static void remember(struct settings *settings, struct overridden_device *record,
		     const struct device *device, const int *values)
{
	int *originals = record->original.values;
	bool grown = false;

	for (int i = 0; i < SETTING_COUNT; i++) {
		if (values[i] != record->given[i] && originals[i] == SETTING_UNTOUCHED) {
			originals[i] = settings_read(device, i);
			grown = true;
		}
	}
	if (grown)
		save(settings);
}

/* Backwards, so that a device which was down is down again before Linux's stack gets it back. */
static void restore(struct settings *settings, struct overridden_device *record,
		    const struct device *device, const int *values)
{
	int *originals = record->original.values;
	bool shrunk = false;

	for (int i = SETTING_COUNT; i-- > 0;) {
		if (values[i] == SETTING_UNTOUCHED && originals[i] != SETTING_UNTOUCHED) {
			write_setting(settings, record, device, i, originals[i]);
			originals[i] = SETTING_UNTOUCHED;
			shrunk = true;
		}
	}
	if (shrunk)
		save(settings);
}

void settings_apply(struct settings *settings, const struct device *device,
		    const int values[SETTING_COUNT])
{
	struct overridden_device *record = hash_find(&settings->devices, &device->index);
	bool overridden = false;

	for (int i = 0; i < SETTING_COUNT; i++)
		overridden |= values[i] != SETTING_UNTOUCHED;
	if (!record && !overridden)
		return;
	record = record ?: add_record(settings, device->index);
	remember(settings, record, device, values);
	restore(settings, record, device, values);
	for (int i = 0; i < SETTING_COUNT; i++) {
		if (values[i] != SETTING_UNTOUCHED && values[i] != record->given[i])
			write_setting(settings, record, device, i, values[i]);
		record->given[i] = values[i];
	}
	if (!overridden)
		settings_forget(settings, device->index);
}

void settings_forget(struct settings *settings, uint32_t index)
{
	struct overridden_device *record = hash_find(&settings->devices, &index);

	if (!record)
		return;
	for (int i = 0; i < SETTING_COUNT; i++)
		report(settings, record->faulty_name[i], i, 0, 0);
	hash_remove(&settings->devices, record);
	free(record);
	save(settings);
}
