#include "tests/sim/isis/probe.h"

#include "tests/support/hex.h"

static void record(void *context, const uint8_t *bytes, size_t size)
{
	struct probe *probe = context;
	struct sighting sighting = {
		.time = clock_now(probe->domain->clock),
		.frame = cursor_over(arena_copy(&probe->domain->texts, bytes, size), size)
	};
	struct isis_frame frame;

	if (!isis_frame_decode(sighting.frame, &frame) || isis_pdu_decode(frame.pdu, &sighting.pdu))
		ck_abort_msg("a station sent a frame that does not decode");
	sighting.station = frame.source.bytes[4];
	VECTOR_APPEND(&probe->sightings, sighting);
}

void probe_attach(struct probe *probe, struct domain *domain, struct wire *wire)
{
	*probe = (struct probe){ .domain = domain, .tap = wire_attach(wire, record, probe) };
}

void probe_detach(struct probe *probe)
{
	wire_detach(probe->tap);
	VECTOR_FREE(&probe->sightings);
}

void probe_send(struct probe *probe, struct cursor pdu)
{
	uint8_t bytes[ISIS_FRAME_HEADER_SIZE + ISIS_PDU_LIMIT];
	struct writer out = writer_over(bytes, sizeof(bytes));

	isis_frame_encode(&out, &(struct isis_frame){ isis_groups[ISIS_ALL_SYSTEMS],
						      { { 2, 0, 0, 0, 99, 1 } },
						      pdu });
	wire_send(probe->tap, bytes, out.length);
	domain_run(probe->domain, MILLISECONDS(100));
}

void probe_send_lsp(struct probe *probe, struct isis_lsp_entry entry, const char *tlvs)
{
	struct isis_pdu header = { .kind = ISIS_LSP,
				   .scope = ISIS_SCOPE_LEVEL_2,
				   .lsp = { entry, 3 } };
	struct cursor bytes = hex_parse(&probe->domain->texts, tlvs);
	struct isis_draft draft;

	isis_draft_begin(&draft, &header, &(struct isis_authentication){ 0 }, probe->domain->clock,
			 ISIS_PDU_LIMIT);
	writer_bytes(&draft.out, bytes.at, bytes.left);
	probe_send(probe, isis_draft_finish(&draft));
}
