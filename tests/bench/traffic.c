/*
 * tests/bench/traffic.c - a source and a sink of numbered 64-byte frames.
 *
 *     traffic send DEVICE FROM-MAC TO-MAC FROM-IP TO-IP SECONDS RATE    0 is as fast as it can
 *     traffic receive SECONDS
 *
 * The frames are UDP datagrams in FLOWS flows, which differ in source port. The sink counts those
 * that reach its socket, prints "flowing" once it has heard every flow, and prints its counts as
 * JSON at the end. Both end after SECONDS, or on SIGTERM.
 */
#include <arpa/inet.h>
#include <err.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <netinet/ether.h>
#include <netinet/ip.h>
#include <netinet/udp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <time.h>

#define FLOWS	    16
#define SINK_PORT   9009
#define SOURCE_PORT 20000
#define SINK_BATCH  256
#define SINK_BUFFER (64 << 20)
#define SECOND	    1000000000LL
#define MOST_TIME   120	     /* Seconds. */
#define MOST_RATE   10000000 /* Frames a second. */

struct __attribute__((packed)) payload {
	int64_t number;
	int64_t sent_at;
	uint16_t flow;
};

struct __attribute__((packed)) frame {
	struct ether_header ethernet;
	struct iphdr ip;
	struct udphdr udp;
	struct payload payload;
};

_Static_assert(sizeof(struct frame) + ETHER_CRC_LEN == 64, "the smallest Ethernet frame");

struct tally {
	struct payload newest[FLOWS]; /* Numbers start at 1. */
	unsigned flows_heard;
	int64_t received;
	int64_t lost;
	int64_t longest_gap;
	int64_t first_sent_at;
};

static volatile sig_atomic_t stopping;

static void stop(int signal_number)
{
	stopping = signal_number;
}

static int64_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * SECOND + time.tv_nsec;
}

static void sleep_until(int64_t instant)
{
	struct timespec time = { instant / SECOND, instant % SECOND };

	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL);
}

static int64_t parse_number(const char *word, int64_t most)
{
	char *end;
	int64_t value = strtoll(word, &end, 10);

	if (end == word || *end || value < 0 || value > most)
		errx(2, "%s is not a number from 0 to %ld", word, most);
	return value;
}

static uint16_t checksum(const void *bytes, size_t size)
{
	const uint8_t *at = bytes;
	uint32_t sum = 0;

	for (size_t i = 0; i < size; i += 2)
		sum += at[i] << 8 | at[i + 1];
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return htons(~sum);
}

/* `addresses` holds the two MACs and the two IP addresses. */
static struct frame make_frame(char **addresses, uint16_t flow)
{
	struct ether_addr from, to;
	struct iphdr ip = { .version = 4, .ihl = 5, .ttl = 64, .protocol = IPPROTO_UDP };
	struct frame frame = { .ethernet.ether_type = htons(ETHERTYPE_IP), .payload.flow = flow };

	if (!ether_aton_r(addresses[0], &from) || !ether_aton_r(addresses[1], &to) ||
	    inet_pton(AF_INET, addresses[2], &ip.saddr) != 1 ||
	    inet_pton(AF_INET, addresses[3], &ip.daddr) != 1)
		errx(2, "an address is malformed");
	memcpy(frame.ethernet.ether_shost, &from, sizeof(from));
	memcpy(frame.ethernet.ether_dhost, &to, sizeof(to));
	ip.tot_len = htons(sizeof(frame) - sizeof(frame.ethernet));
	ip.check = checksum(&ip, sizeof(ip));
	frame.ip = ip;
	frame.udp.source = htons(SOURCE_PORT + flow);
	frame.udp.dest = htons(SINK_PORT);
	frame.udp.len = htons(sizeof(frame.udp) + sizeof(frame.payload));
	return frame;
}

static void send_frames(const char *device, char **addresses, int64_t deadline, int64_t rate)
{
	struct sockaddr_ll port = { .sll_family = AF_PACKET,
				    .sll_ifindex = if_nametoindex(device) };
	struct sockaddr_ll target = port;
	int raw = socket(AF_PACKET, SOCK_RAW, 0);
	struct frame frames[FLOWS];
	struct iovec parts[FLOWS];
	struct mmsghdr messages[FLOWS];

	if (raw < 0 || !port.sll_ifindex || bind(raw, (struct sockaddr *)&port, sizeof(port)) < 0)
		err(1, "%s", device);
	target.sll_protocol = htons(ETHERTYPE_IP);
	for (int flow = 0; flow < FLOWS; flow++) {
		frames[flow] = make_frame(addresses, flow);
		parts[flow] = (struct iovec){ &frames[flow], sizeof(struct frame) };
		messages[flow].msg_hdr = (struct msghdr){ .msg_name = &target,
							  .msg_namelen = sizeof(target),
							  .msg_iov = &parts[flow],
							  .msg_iovlen = 1 };
	}
	for (int64_t number = 1, time; !stopping && (time = now()) < deadline; number++) {
		for (int flow = 0; flow < FLOWS; flow++) {
			frames[flow].payload.number = number;
			frames[flow].payload.sent_at = time;
		}
		/* A frame that is refused is lost like any other, and the rest still go. */
		for (int flow = 0, sent; flow < FLOWS; flow += MAX(sent, 1))
			sent = sendmmsg(raw, messages + flow, FLOWS - flow, 0);
		if (rate)
			sleep_until(time + FLOWS * SECOND / rate);
	}
}

/* A gap runs between the sending of the two datagrams around a loss, so delay is no gap. */
static void count(struct tally *tally, struct payload payload)
{
	struct payload *newest = &tally->newest[payload.flow % FLOWS];

	if (tally->received++ == 0)
		tally->first_sent_at = payload.sent_at;
	if (payload.number <= newest->number)
		return;
	if (!newest->number && ++tally->flows_heard == FLOWS)
		puts("flowing");
	if (newest->number && payload.number > newest->number + 1) {
		tally->lost += payload.number - newest->number - 1;
		tally->longest_gap = MAX(tally->longest_gap, payload.sent_at - newest->sent_at);
	}
	*newest = payload;
}

static void print_tally(const struct tally *tally)
{
	int64_t last = 0;
	int64_t stalest = INT64_MAX;

	for (int flow = 0; flow < FLOWS; flow++) {
		last = MAX(last, tally->newest[flow].sent_at);
		stalest = MIN(stalest, tally->newest[flow].sent_at);
	}
	printf("{\"received\": %ld, \"lost\": %ld, \"seconds\": %f, \"longest_gap\": %f, "
	       "\"silent_for\": %f}\n",
	       tally->received, tally->lost, (double)(last - tally->first_sent_at) / SECOND,
	       (double)tally->longest_gap / SECOND, (double)(now() - stalest) / SECOND);
}

static void receive_frames(int64_t deadline)
{
	struct sockaddr_in address = { .sin_family = AF_INET, .sin_port = htons(SINK_PORT) };
	int sink = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK, 0);
	struct payload payloads[SINK_BATCH];
	struct iovec parts[SINK_BATCH];
	struct mmsghdr messages[SINK_BATCH];
	struct tally tally = { 0 };

	if (sink < 0 || bind(sink, (struct sockaddr *)&address, sizeof(address)) < 0 ||
	    setsockopt(sink, SOL_SOCKET, SO_RCVBUFFORCE, &(int){ SINK_BUFFER }, sizeof(int)) < 0)
		err(1, "port %d", SINK_PORT);
	for (int i = 0; i < SINK_BATCH; i++) {
		parts[i] = (struct iovec){ &payloads[i], sizeof(struct payload) };
		messages[i].msg_hdr = (struct msghdr){ .msg_iov = &parts[i], .msg_iovlen = 1 };
	}
	puts("listening");
	for (int got = 0; (!stopping || got == SINK_BATCH) && now() < deadline;) {
		got = recvmmsg(sink, messages, SINK_BATCH, 0, NULL);
		for (int i = 0; i < got; i++)
			if (messages[i].msg_len == sizeof(struct payload))
				count(&tally, payloads[i]);
		/* Blocking on the socket would charge the network a wake-up for each frame. */
		if (got < SINK_BATCH)
			sleep_until(now() + SECOND / 1000);
	}
	print_tally(&tally);
}

int main(int argc, char **argv)
{
	signal(SIGTERM, stop);
	setlinebuf(stdout);
	if (argc == 9 && strcmp(argv[1], "send") == 0)
		send_frames(argv[2], argv + 3, now() + parse_number(argv[7], MOST_TIME) * SECOND,
			    parse_number(argv[8], MOST_RATE));
	else if (argc == 3 && strcmp(argv[1], "receive") == 0)
		receive_frames(now() + parse_number(argv[2], MOST_TIME) * SECOND);
	else
		errx(2, "use send DEVICE MAC MAC IP IP SECONDS RATE, or receive SECONDS");
	return 0;
}
