#include "tests/unit/datapath/frames.h"

#include <netinet/in.h>

#include "lib/cursor.h"
#include "tests/support/test.h"

static void store(uint8_t *at, uint64_t number, size_t size)
{
	for (size_t i = 0; i < size; i++)
		at[i] = number >> 8 * (size - 1 - i);
}

static void put(struct test_frame *frame, uint64_t number, size_t size)
{
	store(frame->bytes + frame->size, number, size);
	frame->size += size;
}

static void put_bytes(struct test_frame *frame, const void *bytes, size_t size)
{
	memcpy(frame->bytes + frame->size, bytes, size);
	frame->size += size;
}

uint64_t field(const struct test_frame *frame, size_t offset, size_t size)
{
	struct cursor cursor = cursor_over(frame->bytes + offset, size);

	return cursor_uint(&cursor, size);
}

struct mac_address mac_of(uint64_t number)
{
	struct mac_address mac;

	store(mac.bytes, number, sizeof(mac.bytes));
	return mac;
}

static uint16_t add(const struct test_frame *frame, size_t start, size_t end, uint32_t sum)
{
	for (size_t at = start; at < end; at++)
		sum += frame->bytes[at] << ((at - start) % 2 ? 0 : 8);
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return sum;
}

struct transport {
	size_t start;
	size_t checksum_at;
	uint16_t pseudo_header;
};

static struct transport find_transport(const struct test_frame *frame, size_t ip)
{
	bool ipv4 = frame->bytes[ip] >> 4 == 4;
	uint8_t protocol = frame->bytes[ip + (ipv4 ? 9 : 6)];
	size_t start = ip + (ipv4 ? (frame->bytes[ip] & 15) * 4 : 40);
	uint16_t sum = add(frame, ip + (ipv4 ? 12 : 8), ip + (ipv4 ? 20 : 40),
			   protocol + frame->size - start);

	if (protocol == IPPROTO_TCP || protocol == IPPROTO_UDP)
		return (struct transport){ start, start + (protocol == IPPROTO_TCP ? 16 : 6), sum };
	return (struct transport){ start, start + 2, ipv4 ? 0 : sum };
}

bool checksums_hold(const struct test_frame *frame, size_t ip)
{
	struct transport transport = find_transport(frame, ip);

	if (frame->bytes[ip] >> 4 == 4 && add(frame, ip, transport.start, 0) != 0xffff)
		return false;
	return add(frame, transport.start, frame->size, transport.pseudo_header) == 0xffff;
}

void leave_checksum_undone(struct test_frame *frame, size_t ip)
{
	struct transport transport = find_transport(frame, ip);

	store(frame->bytes + transport.checksum_at, transport.pseudo_header, 2);
	frame->offload.checksum_start = transport.start;
	frame->offload.checksum_offset = transport.checksum_at - transport.start;
}

static void put_ipv4(struct test_frame *frame, const struct shape *shape, size_t transport_size)
{
	put(frame, 0x0800, 2);
	put(frame, shape->options ? 0x47 : 0x45, 1);
	put(frame, shape->traffic_class, 1);
	put(frame, (shape->options ? 28 : 20) + transport_size, 2);
	put(frame, 1000, 2);
	put(frame, shape->fragment, 2);
	put(frame, shape->ttl, 1);
	put(frame, shape->protocol, 1);
	put(frame, 0, 2);
}

static void put_ipv6(struct test_frame *frame, const struct shape *shape, size_t transport_size)
{
	put(frame, 0x86dd, 2);
	put(frame, 0x60000000 | shape->traffic_class << 20, 4);
	put(frame, transport_size, 2);
	put(frame, shape->protocol, 1);
	put(frame, shape->ttl, 1);
}

static void put_address(struct test_frame *frame, const char *text)
{
	struct ip_address address;

	if (!ip_parse(text, &address))
		ck_abort_msg("%s is no address", text);
	put_bytes(frame, address.bytes, ip_size(&address));
}

static void put_payload(struct test_frame *frame, const struct shape *shape)
{
	for (size_t i = 0; i < shape->payload_size; i++)
		put(frame, shape->payload ? shape->payload[i] : i % 251, 1);
}

/* ICMP takes its type and code from the source port. */
static void put_transport(struct test_frame *frame, const struct shape *shape)
{
	bool icmp = shape->protocol == IPPROTO_ICMP || shape->protocol == IPPROTO_ICMPV6;

	put(frame, shape->source_port, 2);
	put(frame, icmp ? 0 : shape->destination_port, 2);
	if (shape->protocol == IPPROTO_TCP) {
		put(frame, 0xfffffc00, 4); /* A sequence number that soon wraps. */
		put(frame, 1, 4);
		put(frame, 0x5099, 2); /* CWR, ACK, PSH and FIN. */
		put(frame, 0xffff00000000, 6);
	} else {
		put(frame, 8 + shape->payload_size, 2);
		put(frame, 0, 2);
	}
	put_payload(frame, shape);
}

static void put_ip(struct test_frame *frame, const struct shape *shape)
{
	size_t transport_size = (shape->protocol == IPPROTO_TCP ? 20 : 8) + shape->payload_size;
	size_t ip = frame->size + 2;
	bool ipv6 = strchr(shape->destination, ':');

	(ipv6 ? put_ipv6 : put_ipv4)(frame, shape, transport_size);
	put_address(frame, shape->source ?: ipv6 ? "2001:db8:ffff::1" : "192.0.2.1");
	put_address(frame, shape->destination);
	if (!ipv6 && shape->options) /* Router alert, which fragments copy, and record route. */
		put(frame, 0x9404000007030400, 8);
	if (!ipv6)
		store(frame->bytes + ip + 10, ~add(frame, ip, frame->size, 0), 2);
	put_transport(frame, shape);

	struct transport transport = find_transport(frame, ip);

	store(frame->bytes + transport.checksum_at,
	      ~add(frame, transport.start, frame->size, transport.pseudo_header), 2);
}

struct test_frame build_frame(struct shape shape)
{
	struct test_frame frame = { 0 };

	shape.destination = shape.destination ?: "192.0.2.2";
	shape.protocol = shape.protocol ?: IPPROTO_UDP;
	shape.ttl = shape.ttl ?: 64;
	shape.payload_size = shape.payload_size ?: 32;
	put(&frame, shape.to, 6);
	put(&frame, shape.from, 6);
	if (shape.tag)
		put(&frame, 0x81000000 | shape.tag, 4);
	if (shape.type) {
		put(&frame, shape.type, 2);
		put_payload(&frame, &shape);
	} else {
		put_ip(&frame, &shape);
	}
	return frame;
}

struct test_frame build_vxlan(struct shape outer, uint32_t vni, const struct test_frame *inner)
{
	struct test_frame payload = { 0 };

	put(&payload, 0x0800000000000000 | (uint64_t)vni << 8, 8);
	put_bytes(&payload, inner->bytes, inner->size);
	outer.destination_port = 4789;
	outer.payload = payload.bytes;
	outer.payload_size = payload.size;

	struct test_frame frame = build_frame(outer);

	frame.offload = inner->offload;
	if (inner->offload.checksum_start)
		frame.offload.checksum_start += frame.size - inner->size;
	return frame;
}

bool frames_equal(const struct test_frame *left, const struct test_frame *right)
{
	return left->size == right->size && memcmp(left->bytes, right->bytes, left->size) == 0;
}
