#include "isisd/wire/pdu.h"

#include "isisd/wire/tlv.h"
#include "lib/memory.h"

#define PROTOCOL_VERSION   1
#define COMMON_HEADER_SIZE 8
/* The checksum leaves out the lifetime, which changes in flight, and all before it. */
#define CHECKSUM_START 12

static const struct {
	enum isis_level level;
	uint8_t types[ISIS_KINDS];
} scopes[ISIS_SCOPES] = {
	/* In the order of enum isis_pdu_kind. */
	[ISIS_SCOPE_LEVEL_1] = { ISIS_LEVEL_1, { 17, 15, 18, 24, 26 } },
	[ISIS_SCOPE_LEVEL_2] = { ISIS_LEVEL_2, { 17, 16, 20, 25, 27 } },
	[ISIS_SCOPE_GROUPS] = { ISIS_LEVEL_1, { 17, 15, 19, 22, 29 } },
};

static const struct {
	uint8_t header_size;
	uint8_t length_offset;
} layouts[ISIS_KINDS] = {
	[ISIS_P2P_HELLO] = { 20, 17 },
	[ISIS_LAN_HELLO] = { 27, 17 },
	[ISIS_LSP] = { ISIS_LSP_HEADER_SIZE, 8 },
	[ISIS_CSNP] = { 33, 8 },
	[ISIS_PSNP] = { 17, 8 },
};

enum isis_level isis_scope_level(enum isis_scope scope)
{
	return scopes[scope].level;
}

/* The two sums of ISO 8473's checksum, which are both zero over a sound LSP. */
struct fletcher {
	int first;
	int second;
};

static struct fletcher fletcher_sum(const uint8_t *lsp, size_t size)
{
	uint64_t first = 0, second = 0;

	for (size_t i = CHECKSUM_START; i < size; i++) {
		first += lsp[i];
		second += first;
	}
	return (struct fletcher){ first % 255, second % 255 };
}

/* From 1 to 255, since a checksum byte of zero means "not computed". */
static uint8_t checksum_byte(int value)
{
	value %= 255;
	return value > 0 ? value : value + 255;
}

void isis_lsp_set_checksum(struct writer *out)
{
	writer_patch(out, ISIS_LSP_CHECKSUM_OFFSET, 2, 0);
	struct fletcher sum = fletcher_sum(out->start, out->length);
	int following = out->length - ISIS_LSP_CHECKSUM_OFFSET - 1;

	writer_patch(out, ISIS_LSP_CHECKSUM_OFFSET, 2,
		     checksum_byte(following * sum.first - sum.second) << 8 |
			     checksum_byte(sum.second - (following + 1) * sum.first));
}

struct isis_lsp_entry isis_lsp_entry_decode(struct cursor *bytes)
{
	struct isis_lsp_entry entry;

	entry.lifetime = cursor_uint(bytes, 2);
	entry.id = cursor_uint(bytes, ISIS_LSP_ID_SIZE);
	entry.sequence = cursor_uint(bytes, 4);
	entry.checksum = cursor_uint(bytes, 2);
	return entry;
}

void isis_lsp_entry_encode(struct writer *out, const struct isis_lsp_entry *entry)
{
	writer_uint(out, 2, entry->lifetime);
	writer_uint(out, ISIS_LSP_ID_SIZE, entry->id);
	writer_uint(out, 4, entry->sequence);
	writer_uint(out, 2, entry->checksum);
}

int isis_lsp_entry_compare(const struct isis_lsp_entry *left, const struct isis_lsp_entry *right)
{
	if (left->sequence != right->sequence)
		return COMPARE(left->sequence, right->sequence);
	if (left->lifetime == 0 || right->lifetime == 0)
		return COMPARE(left->lifetime == 0, right->lifetime == 0);
	/* Two texts under one number: if all pick the same, its originator hears it and mends it.
	 */
	return COMPARE(left->checksum, right->checksum);
}

static bool classify(uint8_t type, struct isis_pdu *pdu)
{
	for (pdu->scope = 0; pdu->scope < ISIS_SCOPES; pdu->scope++)
		for (pdu->kind = 0; pdu->kind < ISIS_KINDS; pdu->kind++)
			if (scopes[pdu->scope].types[pdu->kind] == type)
				return true;
	return false;
}

static enum isis_drop decode_common_header(struct cursor *bytes, struct isis_pdu *pdu)
{
	uint8_t discriminator = cursor_uint(bytes, 1);
	uint8_t header_size = cursor_uint(bytes, 1);
	uint8_t extension = cursor_uint(bytes, 1);
	uint8_t id_size = cursor_uint(bytes, 1);
	uint8_t type = cursor_uint(bytes, 1) & 0x1f;
	uint8_t version = cursor_uint(bytes, 1);
	uint8_t area_limit = cursor_uint(bytes, 2) & 0xff;

	if (bytes->failed || discriminator != ISIS_DISCRIMINATOR)
		return ISIS_DROP_MALFORMED;
	if (extension != PROTOCOL_VERSION || version != PROTOCOL_VERSION)
		return ISIS_DROP_VERSION;
	if (id_size != 0 && id_size != ISIS_SYSTEM_ID_SIZE)
		return ISIS_DROP_ID_LENGTH;
	if (area_limit != 0 && area_limit != ISIS_AREA_LIMIT)
		return ISIS_DROP_AREA_LIMIT;
	if (!classify(type, pdu))
		return ISIS_DROP_UNKNOWN_TYPE;
	return header_size == layouts[pdu->kind].header_size ? ISIS_ACCEPTED : ISIS_DROP_MALFORMED;
}

/* Returns the PDU's length. */
static size_t decode_hello_header(struct cursor *bytes, struct isis_pdu *pdu)
{
	pdu->hello.levels = cursor_uint(bytes, 1) & ISIS_BOTH_LEVELS;
	pdu->source = cursor_uint(bytes, ISIS_SYSTEM_ID_SIZE);
	pdu->hello.hold_seconds = cursor_uint(bytes, 2);
	size_t length = cursor_uint(bytes, 2);

	if (pdu->kind == ISIS_P2P_HELLO) {
		pdu->hello.circuit = cursor_uint(bytes, 1);
	} else {
		pdu->hello.priority = cursor_uint(bytes, 1) & 0x7f;
		pdu->hello.lan = cursor_uint(bytes, ISIS_NODE_ID_SIZE);
	}
	return length;
}

/* Returns the PDU's length. */
static size_t decode_update_header(struct cursor *bytes, struct isis_pdu *pdu)
{
	size_t length = cursor_uint(bytes, 2);

	if (pdu->kind == ISIS_LSP) {
		pdu->lsp.entry = isis_lsp_entry_decode(bytes);
		pdu->lsp.flags = cursor_uint(bytes, 1);
		return length;
	}
	pdu->source = isis_node_system(cursor_uint(bytes, ISIS_NODE_ID_SIZE));
	if (pdu->kind == ISIS_CSNP) {
		pdu->csnp.first = cursor_uint(bytes, ISIS_LSP_ID_SIZE);
		pdu->csnp.last = cursor_uint(bytes, ISIS_LSP_ID_SIZE);
	}
	return length;
}

static enum isis_drop check_lsp(const struct isis_pdu *pdu)
{
	/* Many systems cut a purge short without computing its checksum again. */
	if (pdu->lsp.entry.lifetime == 0)
		return ISIS_ACCEPTED;
	struct fletcher sum = fletcher_sum(pdu->whole.at, pdu->whole.left);

	if (sum.first != 0 || sum.second != 0 || pdu->lsp.entry.checksum == 0)
		return ISIS_DROP_CHECKSUM;
	return pdu->lsp.entry.sequence != 0 ? ISIS_ACCEPTED : ISIS_DROP_MALFORMED;
}

enum isis_drop isis_pdu_decode(struct cursor bytes, struct isis_pdu *pdu)
{
	struct cursor header = bytes;

	*pdu = (struct isis_pdu){ 0 };
	enum isis_drop drop = decode_common_header(&header, pdu);

	if (drop)
		return drop;
	size_t length = pdu->kind <= ISIS_LAN_HELLO ? decode_hello_header(&header, pdu)
						    : decode_update_header(&header, pdu);

	pdu->whole = pdu->tlvs = cursor_take(&bytes, length);
	cursor_take(&pdu->tlvs, layouts[pdu->kind].header_size);
	if (!isis_tlvs_well_formed(pdu->tlvs))
		return ISIS_DROP_MALFORMED;
	return pdu->kind == ISIS_LSP ? check_lsp(pdu) : ISIS_ACCEPTED;
}

static void encode_hello_header(struct writer *out, const struct isis_pdu *pdu)
{
	writer_uint(out, 1, pdu->hello.levels);
	writer_uint(out, ISIS_SYSTEM_ID_SIZE, pdu->source);
	writer_uint(out, 2, pdu->hello.hold_seconds);
	writer_zeros(out, 2);
	if (pdu->kind == ISIS_P2P_HELLO) {
		writer_uint(out, 1, pdu->hello.circuit);
	} else {
		writer_uint(out, 1, pdu->hello.priority);
		writer_uint(out, ISIS_NODE_ID_SIZE, pdu->hello.lan);
	}
}

static void encode_update_header(struct writer *out, const struct isis_pdu *pdu)
{
	writer_zeros(out, 2);
	if (pdu->kind == ISIS_LSP) {
		isis_lsp_entry_encode(out, &pdu->lsp.entry);
		writer_uint(out, 1, pdu->lsp.flags);
		return;
	}
	writer_uint(out, ISIS_NODE_ID_SIZE, isis_node(pdu->source, 0));
	if (pdu->kind == ISIS_CSNP) {
		writer_uint(out, ISIS_LSP_ID_SIZE, pdu->csnp.first);
		writer_uint(out, ISIS_LSP_ID_SIZE, pdu->csnp.last);
	}
}

void isis_pdu_begin(struct writer *out, const struct isis_pdu *pdu)
{
	/* Zeros ask for the usual ID length and number of areas. */
	const uint8_t common[COMMON_HEADER_SIZE] = { ISIS_DISCRIMINATOR,
						     layouts[pdu->kind].header_size,
						     PROTOCOL_VERSION,
						     0,
						     scopes[pdu->scope].types[pdu->kind],
						     PROTOCOL_VERSION };

	writer_bytes(out, common, sizeof(common));
	if (pdu->kind <= ISIS_LAN_HELLO)
		encode_hello_header(out, pdu);
	else
		encode_update_header(out, pdu);
}

void isis_pdu_set_length(struct writer *out, enum isis_pdu_kind kind)
{
	writer_patch(out, layouts[kind].length_offset, 2, out->length);
}
