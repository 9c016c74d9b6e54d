#include "tests/support/capture.h"

#include <pcap/pcap.h>

#include "lib/memory.h"
#include "tests/support/test.h"

void capture_read(const char *name,
		  void (*visit)(void *context, int link_type, struct cursor frame), void *context)
{
	char error[PCAP_ERRBUF_SIZE];
	char *relative = xasprintf("captures/%s", name);
	pcap_t *capture = pcap_open_offline(corpus_path(relative), error);
	struct pcap_pkthdr *header;
	const uint8_t *bytes;
	int status;

	ck_assert_msg(capture, "%s", error);
	while ((status = pcap_next_ex(capture, &header, &bytes)) == 1) {
		/* A copy of the exact size lets ASan see a read past the end of the frame. */
		void *frame = xmemdup(bytes, header->caplen);

		visit(context, pcap_datalink(capture), cursor_over(frame, header->caplen));
		free(frame);
	}
	ck_assert_msg(status == PCAP_ERROR_BREAK, "%s: %s", name, pcap_geterr(capture));
	pcap_close(capture);
	free(relative);
}
