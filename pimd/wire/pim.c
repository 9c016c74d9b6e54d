#include "pimd/wire/pim.h"

#include "lib/memory.h"

#define PIM_VERSION	  2
#define HOLD_FOREVER	  0xffff
#define DEFAULT_HOLD_TIME SECONDS(105)
#define NULL_REGISTER	  (1U << 30)
#define TOP_BIT		  (1U << 31)
#define DELAY_BITS	  0x7fff
#define GROUPS_LIMIT	  255

enum { FAMILY_IPV4 = 1, FAMILY_IPV6 };
enum { SOURCE_ON_SHARED = 1, SOURCE_WILDCARD = 2, SOURCE_SPARSE = 4 };

enum hello_option {
	OPTION_HOLD_TIME = 1,
	OPTION_PRUNE_DELAY = 2,
	OPTION_PRIORITY = 19,
	OPTION_GENERATION = 20,
	OPTION_BIDIRECTIONAL = 22,
	OPTION_ADDRESSES = 24,
};

struct ip_address pim_all_routers(enum ip_family family)
{
	if (family == IP_V6)
		return (struct ip_address){ IP_V6, { 0xff, 2, [15] = 13 } };
	return (struct ip_address){ IP_V4, { 224, 0, 0, 13 } };
}

struct pim_metric pim_infinite_metric(const struct ip_address *address)
{
	return (struct pim_metric){ true, INT32_MAX, UINT32_MAX, *address };
}

bool pim_metric_is_infinite(const struct pim_metric *metric)
{
	return metric->preference == INT32_MAX && metric->metric == UINT32_MAX;
}

bool pim_metric_beats(const struct pim_metric *one, const struct pim_metric *other)
{
	return (COMPARE(one->shared, other->shared) ?: COMPARE(one->preference, other->preference) ?:
		COMPARE(one->metric, other->metric) ?: ip_compare(&other->address, &one->address)) < 0;
}

/* The family, and the native encoding. */
static unsigned int encoding_of(enum ip_family family)
{
	return (family == IP_V6 ? FAMILY_IPV6 : FAMILY_IPV4) << 8;
}

struct ip_address pim_read_address(struct cursor *in, enum ip_family family)
{
	if (cursor_uint(in, 2) != encoding_of(family))
		cursor_fail(in);
	return ip_read(in, family);
}

/* An encoded group or source. */
static struct ip_prefix read_prefix(struct cursor *in, enum ip_family family, unsigned int *flags)
{
	struct ip_prefix prefix;

	if (cursor_uint(in, 2) != encoding_of(family))
		cursor_fail(in);
	*flags = cursor_uint(in, 1);
	prefix.length = cursor_uint(in, 1);
	prefix.address = ip_read(in, family);
	return prefix;
}

static struct ip_prefix read_group(struct cursor *in, enum ip_family family)
{
	unsigned int flags;
	struct ip_prefix group = read_prefix(in, family, &flags);

	if (!ip_is_multicast(&group.address))
		cursor_fail(in);
	return group;
}

/* The unspecified address gives none. */
static struct ip_address read_source(struct cursor *in, enum ip_family family)
{
	struct ip_address source = pim_read_address(in, family);

	if (ip_equal(&source, &(struct ip_address){ .family = family }))
		return (struct ip_address){ 0 };
	if (!ip_is_unicast(&source))
		cursor_fail(in);
	return source;
}

static microseconds read_hold_time(struct cursor *in)
{
	unsigned int seconds = cursor_uint(in, 2);

	return seconds == HOLD_FOREVER ? TIME_NEVER : SECONDS(seconds);
}

static struct pim_metric read_metric(struct cursor *in, struct ip_address address)
{
	uint32_t first = cursor_uint(in, 4);

	return (struct pim_metric){ first & TOP_BIT, first & ~TOP_BIT, cursor_uint(in, 4),
				    address };
}

static void read_option(enum hello_option type, struct cursor *value, struct pim_hello *hello)
{
	if (type == OPTION_HOLD_TIME) {
		hello->hold_time = read_hold_time(value);
	} else if (type == OPTION_PRUNE_DELAY) {
		hello->propagation_delay = MILLISECONDS(cursor_uint(value, 2) & DELAY_BITS);
		hello->override_interval = MILLISECONDS(cursor_uint(value, 2));
	} else if (type == OPTION_PRIORITY) {
		hello->has_priority = true;
		hello->priority = cursor_uint(value, 4);
	} else if (type == OPTION_GENERATION) {
		hello->generation = cursor_uint(value, 4);
	} else if (type == OPTION_BIDIRECTIONAL) {
		hello->bidirectional = true;
	} else if (type == OPTION_ADDRESSES) {
		hello->addresses = *value;
	}
}

static void read_hello(struct cursor *in, struct pim_hello *hello)
{
	*hello = (struct pim_hello){ .hold_time = DEFAULT_HOLD_TIME,
				     .propagation_delay = PIM_PROPAGATION_DELAY,
				     .override_interval = PIM_OVERRIDE_INTERVAL };
	while (in->left > 0) {
		unsigned int type = cursor_uint(in, 2);
		struct cursor value = cursor_take(in, cursor_uint(in, 2));

		read_option(type, &value, hello);
		if (value.failed)
			cursor_fail(in);
	}
}

/* Routers differ in what they put into a null one's header, so only its addresses are read. */
static void read_register(struct cursor *in, enum ip_family family,
			  struct pim_registration *registration)
{
	registration->is_null = cursor_uint(in, 4) & NULL_REGISTER;
	bool is_whole = datagram_decode_packet(*in, &registration->data);

	cursor_take(in, family == IP_V6 ? 8 : 12);
	registration->source = ip_read(in, family);
	registration->group = ip_read(in, family);
	if (!ip_is_unicast(&registration->source) || !ip_is_multicast(&registration->group) ||
	    !(registration->is_null || (is_whole && registration->data.source.family == family)))
		cursor_fail(in);
}

bool pim_next_entry(struct pim_join_prune *message, struct pim_entry *entry)
{
	enum ip_family family = message->upstream.family;
	struct cursor *in = &message->rest;

	while (!in->failed &&
	       message->groups_left + message->joins_left + message->prunes_left > 0) {
		if (message->joins_left + message->prunes_left == 0) {
			message->groups_left--;
			message->group = read_group(in, family);
			message->joins_left = cursor_uint(in, 2);
			message->prunes_left = cursor_uint(in, 2);
			continue;
		}
		unsigned int flags;
		struct ip_prefix source = read_prefix(in, family, &flags);

		*entry = (struct pim_entry){ message->group.address, source.address, TREE_SOURCE,
					     message->joins_left == 0 };
		--*(entry->prunes ? &message->prunes_left : &message->joins_left);
		if (flags & SOURCE_ON_SHARED)
			entry->tree = flags & SOURCE_WILDCARD ? TREE_SHARED : TREE_SOURCE_ON_SHARED;
		if (!ip_is_unicast(&source.address) ||
		    source.length != 8 * ip_size(&source.address))
			cursor_fail(in);
		else if (message->group.length == source.length)
			return true;
	}
	return false;
}

static void read_join_prune(struct cursor *in, enum ip_family family,
			    struct pim_join_prune *message)
{
	message->upstream = pim_read_address(in, family);
	message->groups_left = cursor_uint(in, 2) & 0xff;
	message->hold_time = read_hold_time(in);
	message->rest = *in;
	struct pim_join_prune trial = *message;

	for (struct pim_entry entry; pim_next_entry(&trial, &entry);)
		continue;
	*in = trial.rest;
}

static void read_election(struct cursor *in, const struct ip_address *sender,
			  struct pim_election *election)
{
	election->rendezvous_point = pim_read_address(in, sender->family);
	election->sender = read_metric(in, *sender);
	if (election->step >= ELECTION_BACKOFF)
		election->successor = read_metric(in, pim_read_address(in, sender->family));
	if (election->step == ELECTION_BACKOFF)
		election->backoff = MILLISECONDS(cursor_uint(in, 2));
	if (election->step < ELECTION_OFFER || election->step > ELECTION_PASS)
		cursor_fail(in);
}

/* What a Register's checksum covers. */
static struct datagram without_packet(struct datagram datagram)
{
	if (datagram.payload.left > PIM_REGISTER_HEADER_SIZE &&
	    (datagram.payload.at[0] & 0xf) == PIM_REGISTER)
		datagram.payload.left = PIM_REGISTER_HEADER_SIZE;
	return datagram;
}

enum multicast_drop pim_decode(const struct datagram *datagram, struct pim_message *message)
{
	enum ip_family family = datagram->source.family;
	struct datagram header = without_packet(*datagram);
	struct cursor in = datagram->payload;
	unsigned int first = cursor_uint(&in, 1), subtype = cursor_uint(&in, 1) >> 4;

	cursor_take(&in, 2);
	if (datagram->protocol != IPPROTO_PIM || first >> 4 != PIM_VERSION)
		return MULTICAST_DROP_UNKNOWN_TYPE;
	if (datagram_checksum(&header) && datagram_checksum(datagram))
		return MULTICAST_DROP_CHECKSUM;
	memset(message, 0, sizeof(*message));
	message->type = first & 0xf;
	if (message->type == PIM_HELLO) {
		read_hello(&in, &message->hello);
	} else if (message->type == PIM_REGISTER) {
		read_register(&in, family, &message->registration);
	} else if (message->type == PIM_REGISTER_STOP) {
		message->registration.group = read_group(&in, family).address;
		message->registration.source = read_source(&in, family);
	} else if (message->type == PIM_JOIN_PRUNE) {
		read_join_prune(&in, family, &message->join_prune);
	} else if (message->type == PIM_ASSERT) {
		message->assertion.group = read_group(&in, family).address;
		message->assertion.source = read_source(&in, family);
		message->assertion.metric = read_metric(&in, datagram->source);
	} else if (message->type == PIM_ELECTION) {
		message->election.step = subtype;
		read_election(&in, &datagram->source, &message->election);
	} else {
		return MULTICAST_DROP_UNKNOWN_TYPE;
	}
	return in.failed ? MULTICAST_DROP_LENGTH : MULTICAST_ACCEPTED;
}

void pim_write_address(struct writer *out, const struct ip_address *address)
{
	writer_uint(out, 2, encoding_of(address->family));
	writer_bytes(out, address->bytes, ip_size(address));
}

static void write_host_prefix(struct writer *out, const struct ip_address *address,
			      unsigned int flags)
{
	writer_uint(out, 2, encoding_of(address->family));
	writer_uint(out, 1, flags);
	writer_uint(out, 1, 8 * ip_size(address));
	writer_bytes(out, address->bytes, ip_size(address));
}

static void write_group_and_source(struct writer *out, const struct ip_address *group,
				   struct ip_address source)
{
	source.family = group->family;
	write_host_prefix(out, group, 0);
	pim_write_address(out, &source);
}

static void write_metric(struct writer *out, const struct pim_metric *metric)
{
	writer_uint(out, 4, (metric->shared ? TOP_BIT : 0) | metric->preference);
	writer_uint(out, 4, metric->metric);
}

static unsigned int hold_seconds(microseconds time)
{
	return MIN((time + SECONDS(1) - 1) / SECONDS(1), HOLD_FOREVER - 1);
}

static void write_option(struct writer *out, enum hello_option type, size_t size, uint64_t value)
{
	writer_uint(out, 2, type);
	writer_uint(out, 2, size);
	writer_uint(out, size, value);
}

static void write_hello(struct writer *out, const struct pim_hello *hello)
{
	write_option(out, OPTION_HOLD_TIME, 2, hold_seconds(hello->hold_time));
	write_option(out, OPTION_PRUNE_DELAY, 4,
		     hello->propagation_delay / MILLISECONDS(1) << 16 |
			     hello->override_interval / MILLISECONDS(1));
	write_option(out, OPTION_PRIORITY, 4, hello->priority);
	write_option(out, OPTION_GENERATION, 4, hello->generation);
	if (hello->bidirectional)
		write_option(out, OPTION_BIDIRECTIONAL, 0, 0);
	if (hello->addresses.left == 0)
		return;
	writer_uint(out, 2, OPTION_ADDRESSES);
	writer_uint(out, 2, hello->addresses.left);
	writer_bytes(out, hello->addresses.at, hello->addresses.left);
}

static void write_register(struct writer *out, const struct pim_registration *registration)
{
	static const uint8_t dummy_header[4];

	writer_uint(out, 4, registration->is_null ? NULL_REGISTER : 0);
	if (registration->is_null)
		datagram_encode_packet(
			out, &(struct datagram){
				     .source = registration->source,
				     .destination = registration->group,
				     .protocol = IPPROTO_PIM,
				     .payload = cursor_over(dummy_header,
							    registration->group.family == IP_V6
								    ? sizeof(dummy_header)
								    : 0),
			     });
}

static void write_election(struct writer *out, const struct pim_election *election)
{
	pim_write_address(out, &election->rendezvous_point);
	write_metric(out, &election->sender);
	if (election->step >= ELECTION_BACKOFF) {
		pim_write_address(out, &election->successor.address);
		write_metric(out, &election->successor);
	}
	if (election->step == ELECTION_BACKOFF)
		writer_uint(out, 2, election->backoff / MILLISECONDS(1));
}

static void write_header(struct writer *out, enum pim_type type, unsigned int subtype)
{
	writer_uint(out, 1, PIM_VERSION << 4 | type);
	writer_uint(out, 1, subtype << 4);
	writer_zeros(out, 2);
}

void pim_encode(struct writer *out, const struct pim_message *message)
{
	write_header(out, message->type,
		     message->type == PIM_ELECTION ? message->election.step : 0);
	if (message->type == PIM_HELLO) {
		write_hello(out, &message->hello);
	} else if (message->type == PIM_REGISTER) {
		write_register(out, &message->registration);
	} else if (message->type == PIM_REGISTER_STOP) {
		write_group_and_source(out, &message->registration.group,
				       message->registration.source);
	} else if (message->type == PIM_ASSERT) {
		write_group_and_source(out, &message->assertion.group, message->assertion.source);
		write_metric(out, &message->assertion.metric);
	} else {
		write_election(out, &message->election);
	}
}

static void write_group_record(struct writer *out, const struct pim_entry *entries, size_t count)
{
	static const uint8_t flags[] = { [TREE_SHARED] = SOURCE_ON_SHARED | SOURCE_WILDCARD,
					 [TREE_SOURCE_ON_SHARED] = SOURCE_ON_SHARED };
	size_t joins = 0;

	while (joins < count && !entries[joins].prunes)
		joins++;
	write_host_prefix(out, &entries->group, 0);
	writer_uint(out, 2, joins);
	writer_uint(out, 2, count - joins);
	for (size_t i = 0; i < count; i++)
		write_host_prefix(out, &entries[i].source, SOURCE_SPARSE | flags[entries[i].tree]);
}

size_t pim_encode_join_prune(struct writer *out, const struct ip_address *upstream,
			     microseconds hold_time, const struct pim_entry *entries, size_t count)
{
	size_t entry_size = 4 + ip_size(upstream), record_size = entry_size + 4;
	size_t done = 0, groups = 0;

	write_header(out, PIM_JOIN_PRUNE, 0);
	pim_write_address(out, upstream);
	struct length_field group_count = writer_open_length(out, 2);

	writer_uint(out, 2, hold_seconds(hold_time));
	while (done < count && groups < GROUPS_LIMIT &&
	       writer_room(out) >= record_size + entry_size) {
		size_t room = (writer_room(out) - record_size) / entry_size, size = 1;

		while (done + size < count && size <= room &&
		       ip_equal(&entries[done + size].group, &entries[done].group))
			size++;
		if (size > room && groups > 0)
			break;
		write_group_record(out, entries + done, MIN(size, room));
		done += MIN(size, room);
		groups++;
	}
	writer_patch(out, group_count.offset, 2, groups);
	return done;
}

void pim_set_checksum(struct writer *message, const struct ip_address *from,
		      const struct ip_address *to)
{
	struct datagram covered = without_packet((struct datagram){
		*from, *to, IPPROTO_PIM, .payload = cursor_over(message->start, message->length) });

	writer_patch(message, 2, 2, 0);
	writer_patch(message, 2, 2, datagram_checksum(&covered));
}
