/*
 * Real routers' PDUs. What is expected is what tshark reads in them.
 */
#include "isisd/wire/frame.h"
#include "isisd/wire/hello.h"
#include "isisd/wire/ip.h"
#include "isisd/wire/pdu.h"
#include "isisd/wire/system.h"
#include "lib/text.h"
#include "tests/support/capture.h"
#include "tests/support/test.h"

enum { LINK_HDLC = 104, LINK_JUNIPER = 178 };

struct reading {
	size_t kinds[ISIS_KINDS];
	size_t snp_entries;
	size_t handshakes_up;
	struct text last_lsp;
};

static bool find_pdu(int link_type, struct cursor bytes, struct cursor *pdu)
{
	struct isis_frame frame;

	if (link_type == LINK_HDLC) {
		cursor_take(&bytes, 5);
		*pdu = bytes;
		return true;
	}
	if (link_type == LINK_JUNIPER) {
		cursor_take(&bytes, 4);
		cursor_take(&bytes, cursor_uint(&bytes, 2));
	}
	/* Skipping four bytes drops a VLAN tag, and spoils only the addresses. */
	if (bytes.at[12] == 0x81 && bytes.at[13] == 0)
		cursor_take(&bytes, 4);
	if (!isis_frame_decode(bytes, &frame))
		return false;
	*pdu = frame.pdu;
	return true;
}

static void read_lsp(const struct isis_pdu *pdu, struct text *out)
{
	struct isis_reader neighbors = { .tlvs = pdu->tlvs }, prefixes = neighbors;

	text_truncate(out, 0);
	text_printf(out, "%s %s", isis_lsp_id_format(pdu->lsp.entry.id).text,
		    isis_hostname_decode(pdu->tlvs).text);
	for (struct isis_neighbor neighbor; isis_neighbor_next(&neighbors, &neighbor);)
		text_printf(out, " %s", isis_system_format(isis_node_system(neighbor.node)).text);
	for (struct isis_prefix prefix; isis_prefix_next(&prefixes, &prefix);)
		text_printf(out, " %s=%u%s", prefix_format(&prefix.prefix).text, prefix.metric,
			    prefix.external ? "E" : "");
}

static void assert_encodes_alike(const struct isis_pdu *pdu)
{
	uint8_t bytes[ISIS_PDU_LIMIT];
	struct writer out = writer_over(bytes, sizeof(bytes));

	isis_pdu_begin(&out, pdu);
	writer_bytes(&out, pdu->tlvs.at, pdu->tlvs.left);
	isis_pdu_set_length(&out, pdu->kind);
	if (pdu->kind == ISIS_LSP && pdu->lsp.entry.lifetime != 0)
		isis_lsp_set_checksum(&out);
	ck_assert_uint_eq(out.length, pdu->whole.left);
	ck_assert_mem_eq(bytes, pdu->whole.at, out.length);
}

static void read_frame(void *context, int link_type, struct cursor frame)
{
	struct reading *reading = context;
	struct isis_hello hello;
	struct isis_pdu pdu;
	struct cursor bytes;

	if (!find_pdu(link_type, frame, &bytes))
		return;
	ck_assert_int_eq(isis_pdu_decode(bytes, &pdu), ISIS_ACCEPTED);
	assert_encodes_alike(&pdu);
	reading->kinds[pdu.kind]++;
	if (pdu.kind == ISIS_LSP)
		read_lsp(&pdu, &reading->last_lsp);
	if (pdu.kind <= ISIS_LAN_HELLO) {
		ck_assert(isis_hello_decode(pdu.tlvs, &hello));
		reading->handshakes_up += hello.three_way.fields == ISIS_HAS_NEIGHBOR_CIRCUIT &&
					  hello.three_way.state == ISIS_UP &&
					  hello.three_way.neighbor_circuit == 2 &&
					  hello.restart.present;
	}
	struct isis_reader entries = { .tlvs = pdu.tlvs };

	while (isis_reader_next(&entries, ISIS_TLV_LSP_ENTRIES, ISIS_LSP_ENTRY_SIZE, &bytes))
		reading->snp_entries++;
}

static const struct {
	const char *name;
	size_t kinds[ISIS_KINDS];
	size_t snp_entries;
	size_t handshakes_up;
	const char *last_lsp;
} captures[] = {
	{ "isis-external-lsp.pcap",
	  { 0, 11, 1, 3, 0 },
	  9,
	  0,
	  "2222.2222.2222.00-00 R2 3333.3333.3333 10.0.10.0/30=10 192.168.10.0/24=10 "
	  "172.16.0.0/30=0E 172.16.1.0/24=0E 172.16.2.0/24=0E 172.16.3.0/24=0E" },
	{ "isis-lan-l1.pcap",
	  { 0, 18, 2, 2, 0 },
	  6,
	  0,
	  "3333.3333.3333.00-00 R3 3333.3333.3333 10.0.10.0/30=10" },
	{ "isis-lan-l2.pcap",
	  { 0, 34, 3, 6, 0 },
	  18,
	  0,
	  "3333.3333.3333.00-00 R3 4444.4444.4444 10.0.0.0/30=10 10.0.10.0/30=10 192.168.10.0/24=20" },
	{ "isis-p2p-chdlc.pcap",
	  { 14, 0, 4, 4, 4 },
	  12,
	  0,
	  "2222.2222.2222.00-00 R2 1111.1111.1111 10.0.0.0/30=10" },
	{ "isis-p2p-ethernet-iid.pcap",
	  { 21, 0, 8, 8, 4 },
	  16,
	  3,
	  "1111.1111.1111.00-00  2222.2222.2222 2.2.2.2/32=20 2.2.2.1/32=10 1.1.1.0/24=10" },
	{ "isis-purge-originator.pcap", { 0, 0, 1, 0, 0 }, 0, 0, "1280.9201.7082.00-00 P1_re" },
	{ "isis-router-capability.pcap",
	  { 0, 0, 1, 0, 0 },
	  0,
	  0,
	  "0192.0168.0001.00-00 vmx-18-r1 0192.0168.0002 0192.0168.0003 0192.0168.0004 "
	  "0192.0168.0002 0192.0168.0003 0192.0168.0004 "
	  "10.0.12.0/24=10 10.0.13.0/24=63 10.0.14.0/24=63 172.16.11.0/24=63 192.168.0.1/32=63 "
	  "10.0.12.0/24=10 10.0.13.0/24=63 10.0.14.0/24=63 172.16.11.0/24=63 192.168.0.1/32=63" },
};

CORPUS_TEST(real_pdus_decode_and_encode_to_the_same_bytes)
{
	for (size_t i = 0; i < ARRAY_SIZE(captures); i++) {
		struct reading reading = { 0 };

		capture_read(captures[i].name, read_frame, &reading);
		ck_assert_str_eq(text_string(&reading.last_lsp), captures[i].last_lsp);
		ck_assert_mem_eq(reading.kinds, captures[i].kinds, sizeof(reading.kinds));
		ck_assert_uint_eq(reading.snp_entries, captures[i].snp_entries);
		ck_assert_uint_eq(reading.handshakes_up, captures[i].handshakes_up);
		text_free(&reading.last_lsp);
	}
}
