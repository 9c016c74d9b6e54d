/*
 * A socket that hears every protocol would see, and slow down, all of the switch's traffic. So
 * there is one for frames with an 802.3 length, one for the EtherType of jumbo hellos, and one
 * for FabricPath's.
 */
#include "isisd/io.h"

#include <arpa/inet.h>
#include <errno.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <sys/socket.h>
#include <unistd.h>

#include "isisd/fabricpath/wire/capability.h"
#include "isisd/fabricpath/wire/frame.h"
#include "lib/file.h"
#include "lib/log.h"

/* The frames that are read before timers get a turn. */
#define BATCH		  64
#define SHORT_FRAME_LIMIT (ETH_HLEN + ETH_P_802_3_MIN)
#define JUMBO_FRAME_LIMIT (ETH_HLEN + UINT16_MAX)
/* Enough for a few thousand LSPs to arrive during one computation. */
#define SOCKET_BUFFER	  (8 << 20)
#define MEMORY_FILE_LIMIT 64

enum { SHORT, JUMBO, FABRICPATH, SOCKETS };

struct isis_io {
	struct isis *isis;
	char *memory_path;
	char *switch_id_path;
	int sockets[SOCKETS];
	struct event *events[SOCKETS];
	uint8_t short_frames[BATCH][SHORT_FRAME_LIMIT];
	uint8_t jumbo_frame[JUMBO_FRAME_LIMIT];
};

static void enlarge_buffer(int descriptor, int privileged_option, int option)
{
	int size = SOCKET_BUFFER;

	if (setsockopt(descriptor, SOL_SOCKET, privileged_option, &size, sizeof(size)) < 0)
		setsockopt(descriptor, SOL_SOCKET, option, &size, sizeof(size));
}

struct isis_io *isis_io_new(const char *run_directory, const char *startup_file)
{
	static const uint16_t protocols[SOCKETS] = { ETH_P_802_2, ISIS_ETHERTYPE_JUMBO,
						     FABRICPATH_ISIS_ETHERTYPE };
	struct isis_io *io = NEW(struct isis_io);

	for (size_t i = 0; i < SOCKETS; i++) {
		io->sockets[i] = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC,
					htons(protocols[i]));
		if (io->sockets[i] < 0) {
			while (i-- > 0)
				close(io->sockets[i]);
			free(io);
			return NULL;
		}
		enlarge_buffer(io->sockets[i], SO_RCVBUFFORCE, SO_RCVBUF);
	}
	enlarge_buffer(io->sockets[SHORT], SO_SNDBUFFORCE, SO_SNDBUF);
	io->memory_path = xasprintf("%s/fabricpath.id", run_directory);
	io->switch_id_path = xasprintf("%s.switch-id", startup_file);
	return io;
}

void isis_io_free(struct isis_io *io)
{
	for (size_t i = 0; i < SOCKETS; i++) {
		if (io->events[i])
			event_free(io->events[i]);
		close(io->sockets[i]);
	}
	free(io->memory_path);
	free(io->switch_id_path);
	free(io);
}

static void deliver(struct isis_io *io, const struct sockaddr_ll *from, const void *frame,
		    size_t size)
{
	/* Linux also calls a frame another host's if it came with a VLAN tag. */
	if (from->sll_pkttype != PACKET_OTHERHOST)
		isis_receive(io->isis, from->sll_ifindex, cursor_over(frame, size));
}

static void read_jumbo_frames(int descriptor, UNUSED short events, void *context)
{
	struct isis_io *io = context;

	for (size_t i = 0; i < BATCH; i++) {
		struct sockaddr_ll from;
		socklen_t from_size = sizeof(from);
		ssize_t size = recvfrom(descriptor, io->jumbo_frame, sizeof(io->jumbo_frame), 0,
					(struct sockaddr *)&from, &from_size);

		if (size < 0)
			return;
		deliver(io, &from, io->jumbo_frame, size);
	}
}

static void read_short_frames(int descriptor, short events, void *context)
{
	struct isis_io *io = context;
	struct sockaddr_ll from[BATCH];
	struct iovec parts[BATCH];
	struct mmsghdr messages[BATCH];

	for (size_t i = 0; i < BATCH; i++) {
		parts[i] = (struct iovec){ io->short_frames[i], SHORT_FRAME_LIMIT };
		messages[i].msg_hdr = (struct msghdr){ .msg_name = &from[i],
						       .msg_namelen = sizeof(from[i]),
						       .msg_iov = &parts[i],
						       .msg_iovlen = 1 };
	}
	int count = recvmmsg(descriptor, messages, BATCH, 0, NULL);

	/* An LSP must not overtake the hello that brings its adjacency up. */
	read_jumbo_frames(io->sockets[JUMBO], events, io);
	for (int i = 0; i < count; i++)
		deliver(io, &from[i], io->short_frames[i], messages[i].msg_len);
}

void isis_io_connect(struct isis_io *io, struct loop *loop, struct isis *isis)
{
	io->isis = isis;
	io->events[SHORT] = loop_watch(loop, io->sockets[SHORT], read_short_frames, io);
	io->events[JUMBO] = loop_watch(loop, io->sockets[JUMBO], read_jumbo_frames, io);
	io->events[FABRICPATH] = loop_watch(loop, io->sockets[FABRICPATH], read_jumbo_frames, io);
}

bool isis_io_send(void *context, uint32_t ifindex, struct cursor frame)
{
	const struct isis_io *io = context;
	struct sockaddr_ll to = { .sll_family = AF_PACKET,
				  .sll_protocol = htons(ETH_P_802_2),
				  .sll_ifindex = ifindex };

	return sendto(io->sockets[SHORT], frame.at, frame.left, 0, (struct sockaddr *)&to,
		      sizeof(to)) >= 0;
}

void isis_io_listen(void *context, uint32_t ifindex, bool wanted)
{
	const struct isis_io *io = context;
	int option = wanted ? PACKET_ADD_MEMBERSHIP : PACKET_DROP_MEMBERSHIP;

	for (size_t i = 0; i < ISIS_GROUPS; i++) {
		struct packet_mreq request = { .mr_ifindex = ifindex,
					       .mr_type = PACKET_MR_MULTICAST,
					       .mr_alen = ETH_ALEN };

		memcpy(request.mr_address, &isis_groups[i], ETH_ALEN);
		if (setsockopt(io->sockets[SHORT], SOL_PACKET, option, &request, sizeof(request)) <
			    0 &&
		    wanted)
			log_warning("group-not-joined", "on device %u: %s", ifindex,
				    strerror(errno));
	}
}

/*
 * Only the switch ID outlasts a reboot. A disk may be copied to another switch, and DRAP mends
 * equal switch IDs, where nothing would mend equal system IDs. 0 if none is kept.
 */
static uint16_t read_lasting_switch_id(const struct isis_io *io)
{
	struct text contents = { 0 };
	uint64_t switch_id = 0;
	char *rest =
		file_read(io->switch_id_path, MEMORY_FILE_LIMIT, &contents) ? contents.bytes : NULL;

	if (rest && !number_parse(strsep(&rest, "\n"), FABRICPATH_LAST_SWITCH_ID, &switch_id)) {
		log_warning("memory-ignored", "%s is malformed", io->switch_id_path);
		switch_id = 0;
	}
	text_free(&contents);
	return switch_id;
}

/* The run directory's file is one line: the system ID, and the switch ID. */
struct fabricpath_memory isis_io_recall(const struct isis_io *io)
{
	struct fabricpath_memory memory = { 0 };
	struct text contents = { 0 };
	struct mac_address mac;
	uint64_t switch_id;
	char *rest =
		file_read(io->memory_path, MEMORY_FILE_LIMIT, &contents) ? contents.bytes : NULL;
	const char *first = strsep(&rest, " "), *second = strsep(&rest, "\n");

	if (second && mac_parse(first, &mac) &&
	    number_parse(second, FABRICPATH_LAST_SWITCH_ID, &switch_id)) {
		struct cursor bytes = cursor_over(&mac, sizeof(mac));

		memory = (struct fabricpath_memory){ cursor_uint(&bytes, sizeof(mac)), switch_id };
	} else if (first) {
		log_warning("memory-ignored", "%s is malformed", io->memory_path);
	}
	text_free(&contents);
	memory.switch_id = memory.switch_id ?: read_lasting_switch_id(io);
	return memory;
}

/* Frees the line. */
static void save(const char *path, char *line)
{
	if (!file_replace(path, line, strlen(line)))
		log_warning("memory-not-saved", "%s: %s", path, strerror(errno));
	free(line);
}

void isis_io_remember(void *context, const struct fabricpath_memory *memory)
{
	const struct isis_io *io = context;

	save(io->memory_path,
	     xasprintf("%s %u\n", isis_system_format(memory->system_id).text, memory->switch_id));
	if (memory->switch_id != read_lasting_switch_id(io))
		save(io->switch_id_path, xasprintf("%u\n", memory->switch_id));
}
