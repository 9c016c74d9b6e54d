/*
 * fwdd/datapath/virtio.h - offload work as packet sockets describe it, in a virtio header.
 */
#pragma once

#include <linux/virtio_net.h>

#include "fwdd/software/frame.h"

/* Linux 6.2 added this. Before it, packet sockets cannot carry unsegmented UDP at all. */
#ifndef VIRTIO_NET_HDR_GSO_UDP_L4
#define VIRTIO_NET_HDR_GSO_UDP_L4 5
#endif

static const uint8_t virtio_segmentations[] = {
	[SEGMENT_NONE] = VIRTIO_NET_HDR_GSO_NONE,
	[SEGMENT_TCP_IPV4] = VIRTIO_NET_HDR_GSO_TCPV4,
	[SEGMENT_TCP_IPV6] = VIRTIO_NET_HDR_GSO_TCPV6,
	[SEGMENT_UDP] = VIRTIO_NET_HDR_GSO_UDP_L4,
};

static inline struct offload offload_from_virtio(const struct virtio_net_hdr *header)
{
	struct offload offload = { .segment_size = header->gso_size };

	if (header->flags & VIRTIO_NET_HDR_F_NEEDS_CSUM) {
		offload.checksum_start = header->csum_start;
		offload.checksum_offset = header->csum_offset;
	}
	for (size_t kind = 0; kind < sizeof(virtio_segmentations); kind++)
		if (virtio_segmentations[kind] == (header->gso_type & ~VIRTIO_NET_HDR_GSO_ECN))
			offload.segmentation = kind;
	return offload;
}

static inline struct virtio_net_hdr offload_to_virtio(const struct offload *offload)
{
	return (struct virtio_net_hdr){
		.flags = offload->checksum_start ? VIRTIO_NET_HDR_F_NEEDS_CSUM : 0,
		.gso_type = virtio_segmentations[offload->segmentation],
		.gso_size = offload->segment_size,
		.csum_start = offload->checksum_start,
		.csum_offset = offload->checksum_offset,
	};
}
