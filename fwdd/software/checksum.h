/*
 * fwdd/software/checksum.h - checksums over whole headers and payloads.
 *
 * Sums are in the byte order of the frame, so checksum_fold() gives what is to be stored.
 */
#pragma once

#include "fwdd/pipeline/wire.h"

uint64_t checksum_add(const void *bytes, size_t size);
/* Of the pseudo-header for `size` bytes of `protocol` under this IPv4 or IPv6 header. */
uint64_t checksum_pseudo_header(const void *ip, uint8_t protocol, size_t size);
/* For TCP and UDP. It is never zero, which to UDP would mean "none". */
uint16_t checksum_transport(uint64_t sum);
/* Give an IPv4 or IPv6 header a new packet size, and IPv4 its checksum. */
void ip_header_set_size(void *ip, size_t size);
/* SCTP's checksum (RFC 9260, appendix A). */
uint32_t crc32c(const uint8_t *bytes, size_t size);

static inline int ip_header_version(const void *ip)
{
	return *(const uint8_t *)ip >> 4;
}
