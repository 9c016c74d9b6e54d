/*
 * fwdd/software/checksum.c - checksums over whole headers and payloads.
 */
#include "fwdd/software/checksum.h"

#include <string.h>

uint64_t checksum_add(const void *bytes, size_t size)
{
	const uint8_t *at = bytes;
	uint64_t sum = 0;
	uint32_t words[4];

	for (; size >= sizeof(words); size -= sizeof(words), at += sizeof(words)) {
		memcpy(words, at, sizeof(words));
		sum += (uint64_t)words[0] + words[1] + words[2] + words[3];
	}
	memset(words, 0, sizeof(words));
	memcpy(words, at, size);
	return sum + words[0] + words[1] + words[2] + words[3];
}

uint64_t checksum_pseudo_header(const void *ip, uint8_t protocol, size_t size)
{
	const uint8_t *bytes = ip;
	uint64_t addresses =
		ip_header_version(ip) == 4
			? checksum_add(bytes + offsetof(struct ipv4_header, source), 8)
			: checksum_add(bytes + offsetof(struct ipv6_header, source), 32);

	return addresses + network16(protocol) + network16(size);
}

uint16_t checksum_transport(uint64_t sum)
{
	uint16_t checksum = checksum_fold(sum);

	return checksum ? checksum : 0xffff;
}

void ip_header_set_size(void *ip, size_t size)
{
	struct ipv4_header *ipv4 = ip;
	struct ipv6_header *ipv6 = ip;

	if (ip_header_version(ip) == 6) {
		ipv6->payload_size = network16(size - sizeof(*ipv6));
		return;
	}
	ipv4->size = network16(size);
	ipv4->checksum = 0;
	ipv4->checksum = checksum_fold(checksum_add(ipv4, ipv4_header_size(ipv4)));
}

uint32_t crc32c(const uint8_t *bytes, size_t size)
{
	uint32_t crc = UINT32_MAX;

	for (size_t i = 0; i < size; i++) {
		crc ^= bytes[i];
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? 0x82f63b78 : 0);
	}
	return ~crc;
}
