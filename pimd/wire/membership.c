#include "pimd/wire/membership.h"

#include "lib/memory.h"

#define ROBUSTNESS_BITS 7

struct message_type {
	uint8_t protocol;
	uint8_t number;
	enum membership_kind kind;
	/* For a query, which its length and its code then correct, the usual one. */
	enum membership_version version;
};

enum { IGMP_QUERY = 0x11, MLD_QUERY = 130 };

static const struct message_type message_types[] = {
	{ IPPROTO_IGMP, IGMP_QUERY, MEMBERSHIP_QUERY, IGMP_V2_MLD_V1 },
	{ IPPROTO_IGMP, 0x12, MEMBERSHIP_REPORT, IGMP_V1 },
	{ IPPROTO_IGMP, 0x16, MEMBERSHIP_REPORT, IGMP_V2_MLD_V1 },
	{ IPPROTO_IGMP, 0x17, MEMBERSHIP_LEAVE, IGMP_V2_MLD_V1 },
	{ IPPROTO_IGMP, 0x22, MEMBERSHIP_REPORT, IGMP_V3_MLD_V2 },
	{ IPPROTO_ICMPV6, MLD_QUERY, MEMBERSHIP_QUERY, IGMP_V2_MLD_V1 },
	{ IPPROTO_ICMPV6, 131, MEMBERSHIP_REPORT, IGMP_V2_MLD_V1 },
	{ IPPROTO_ICMPV6, 132, MEMBERSHIP_LEAVE, IGMP_V2_MLD_V1 },
	{ IPPROTO_ICMPV6, 143, MEMBERSHIP_REPORT, IGMP_V3_MLD_V2 },
};

struct dialect {
	uint8_t protocol;
	struct ip_address all_hosts;
	microseconds response_unit;
	unsigned int response_bits;
};

static const struct dialect *dialect_of(enum ip_family family)
{
	static const struct dialect igmp = {
		IPPROTO_IGMP, { IP_V4, { 224, 0, 0, 1 } }, MILLISECONDS(100), 8
	};
	static const struct dialect mld = {
		IPPROTO_ICMPV6, { IP_V6, { 0xff, 2, [15] = 1 } }, MILLISECONDS(1), 16
	};

	return family == IP_V6 ? &mld : &igmp;
}

unsigned int membership_version_number(enum ip_family family, enum membership_version version)
{
	return version - (family == IP_V6);
}

/* With its top bit set, a code is three bits of exponent and a mantissa (RFC 3376, 4.1.1). */
static int64_t code_value(unsigned int code, unsigned int bits)
{
	unsigned int lead = 1U << (bits - 4);

	if (code < 8 * lead)
		return code;
	return (int64_t)(lead + code % lead) << (code / lead % 8 + 3);
}

/* Rounds up, so that nobody gives up on us early. */
static unsigned int value_code(int64_t value, unsigned int bits)
{
	unsigned int low = 0, high = (1U << bits) - 1;

	while (low < high) {
		unsigned int middle = (low + high) / 2;

		if (code_value(middle, bits) < value)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static struct group_record read_record(const struct membership_message *message, struct cursor *in)
{
	struct group_record record = { 0 };

	if (message->version != IGMP_V3_MLD_V2) {
		record.type =
			message->kind == MEMBERSHIP_LEAVE ? RECORD_TO_INCLUDE : RECORD_IS_EXCLUDE;
		record.group = ip_read(in, message->sender.family);
		return record;
	}
	record.type = cursor_uint(in, 1);
	size_t auxiliary_words = cursor_uint(in, 1);
	size_t source_count = cursor_uint(in, 2);

	record.group = ip_read(in, message->sender.family);
	record.sources = cursor_take(in, source_count * ip_size(&record.group));
	cursor_take(in, 4 * auxiliary_words);
	return record;
}

bool membership_next_record(struct membership_message *message, struct group_record *record)
{
	if (message->records_left == 0)
		return false;
	message->records_left--;
	*record = read_record(message, &message->records);
	return true;
}

/* `in` begins after the checksum. */
static enum multicast_drop decode_report(struct cursor in, struct membership_message *message)
{
	message->records_left = 1;
	if (message->version == IGMP_V3_MLD_V2)
		message->records_left = cursor_uint(&in, 4) & 0xffff;
	else if (message->sender.family == IP_V6)
		cursor_take(&in, 4);
	message->records = in;
	for (size_t i = 0; i < message->records_left && !in.failed; i++) {
		struct group_record record = read_record(message, &in);

		if (!in.failed && !ip_is_multicast(&record.group))
			return MULTICAST_DROP_GROUP;
	}
	return in.failed ? MULTICAST_DROP_LENGTH : MULTICAST_ACCEPTED;
}

/* A query that hosts ignore must not pass for a querier (RFC 3376, 9.1; RFC 3810, 5.1.14). */
static bool reaches_hosts(const struct datagram *datagram, const struct membership_query *query)
{
	enum ip_family family = datagram->source.family;

	if (family == IP_V6 && (datagram->hop_limit != 1 || !ip_is_link_local(&datagram->source)))
		return false;
	return query->group.family ||
	       ip_equal(&datagram->destination, &dialect_of(family)->all_hosts);
}

/* The length and the code tell the versions apart (RFC 3376, 7.1; RFC 3810, 8.1). */
static enum multicast_drop decode_query(const struct datagram *datagram, unsigned int code,
					struct cursor in, struct membership_message *message)
{
	enum ip_family family = message->sender.family;
	const struct dialect *dialect = dialect_of(family);
	struct membership_query *query = &message->query;

	if (family == IP_V6)
		code = cursor_uint(&in, 4) >> 16;
	query->group = ip_read(&in, family);
	query->response_time = code * dialect->response_unit;
	if (in.left > 0) {
		message->version = IGMP_V3_MLD_V2;
		query->response_time =
			code_value(code, dialect->response_bits) * dialect->response_unit;
		query->robustness = cursor_uint(&in, 1) & ROBUSTNESS_BITS;
		query->interval = SECONDS(code_value(cursor_uint(&in, 1), 8));
		query->sources = cursor_take(&in, cursor_uint(&in, 2) * ip_size(&query->group));
	} else if (family == IP_V4 && code == 0) {
		message->version = IGMP_V1;
		query->response_time = IGMP_V1_RESPONSE_TIME;
	}
	if (in.failed)
		return MULTICAST_DROP_LENGTH;
	if (message->version == IGMP_V1 ||
	    ip_equal(&query->group, &(struct ip_address){ .family = family }))
		query->group = (struct ip_address){ 0 };
	else if (!ip_is_multicast(&query->group))
		return MULTICAST_DROP_GROUP;
	return reaches_hosts(datagram, query) ? MULTICAST_ACCEPTED : MULTICAST_DROP_QUERY;
}

enum multicast_drop membership_decode(const struct datagram *datagram,
				      struct membership_message *message)
{
	struct cursor in = datagram->payload;
	unsigned int number = cursor_uint(&in, 1);
	unsigned int code = cursor_uint(&in, 1);

	cursor_take(&in, 2); /* Checksum. */
	if (datagram->protocol != dialect_of(datagram->source.family)->protocol)
		return MULTICAST_DROP_UNKNOWN_TYPE;
	for (size_t i = 0; i < ARRAY_SIZE(message_types); i++) {
		const struct message_type *type = &message_types[i];

		if (type->protocol != datagram->protocol || type->number != number)
			continue;
		*message = (struct membership_message){ datagram->source, type->kind,
							.version = type->version };
		return type->kind == MEMBERSHIP_QUERY ? decode_query(datagram, code, in, message)
						      : decode_report(in, message);
	}
	return MULTICAST_DROP_UNKNOWN_TYPE;
}

static unsigned int response_code(const struct membership_message *message)
{
	const struct dialect *dialect = dialect_of(message->sender.family);
	int64_t units = message->query.response_time / dialect->response_unit;

	if (message->version == IGMP_V3_MLD_V2)
		return value_code(units, dialect->response_bits);
	return message->version == IGMP_V1 ? 0 : MIN(units, (1 << dialect->response_bits) - 1);
}

static void write_query(struct writer *out, const struct membership_message *message)
{
	const struct membership_query *query = &message->query;
	size_t address_size = ip_size(&message->sender);

	if (message->sender.family == IP_V4) {
		writer_uint(out, 1, IGMP_QUERY);
		writer_uint(out, 1, response_code(message));
		writer_zeros(out, 2);
	} else {
		writer_uint(out, 1, MLD_QUERY);
		writer_zeros(out, 3);
		writer_uint(out, 2, response_code(message));
		writer_zeros(out, 2);
	}
	writer_bytes(out, query->group.bytes, address_size);
	if (message->version != IGMP_V3_MLD_V2)
		return;
	writer_uint(out, 1, query->robustness);
	writer_uint(out, 1, value_code(query->interval / SECONDS(1), 8));
	writer_uint(out, 2, query->sources.left / address_size);
	writer_bytes(out, query->sources.at, query->sources.left);
}

void membership_encode_query(struct writer *out, const struct mac_address *sender,
			     const struct membership_message *message)
{
	const struct dialect *dialect = dialect_of(message->sender.family);
	uint8_t buffer[MEMBERSHIP_QUERY_LIMIT];
	struct writer payload = writer_over(buffer, sizeof(buffer));

	write_query(&payload, message);
	out->failed |= payload.failed;
	datagram_encode(out, sender,
			&(struct datagram){
				.source = message->sender,
				.destination = message->query.group.family ? message->query.group
									   : dialect->all_hosts,
				.protocol = dialect->protocol,
				.hop_limit = 1,
				.payload = cursor_over(buffer, payload.length),
			});
}
