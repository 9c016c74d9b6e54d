/*
 * tests/unit/datapath/harness.h - the words of the control block that harness.bpf.c uses.
 */
#pragma once

enum {
	HARNESS_TAG,	/* In and out: the outermost VLAN tag's four bytes, or 0. */
	HARNESS_TARGET, /* Out: the ifindex that the frame was redirected to. */
	HARNESS_CLONES, /* Out: how many clones would have been sent. */
};
