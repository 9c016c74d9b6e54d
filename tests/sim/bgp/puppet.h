/*
 * tests/sim/bgp/puppet.h - a neighbour that says only the bytes that a test gives it.
 *
 * It shares no code with the speaker. Messages are written in hexadecimal.
 */
#pragma once

#include "tests/sim/bgp/mesh.h"

#define EVPN_CAPABILITY "01 04 0019 00 46"
/* EVPN, route refresh, graceful restart, and AS 65000 in four bytes. */
#define USUAL_CAPABILITIES EVPN_CAPABILITY "02 00  40 02 0000  41 04 0000fde8"
/* ORIGIN, an empty AS_PATH and LOCAL_PREF. */
#define USUAL_ATTRIBUTES "40 01 01 00  40 02 00  40 05 04 00000064"
#define TARGET_10010	 "c0 10 08 0002 fde8 0000271a"
/* Distinguisher 10.0.0.9:1, no ESI, tag 0, host 1, VNI 10010. */
#define ROUTE_START "0001 0a000009 0001  00000000000000000000  00000000  30 020000000001"
#define MAC_ROUTE   "02 21" ROUTE_START "00  00271a"

/* One connection. */
struct line {
	struct puppet *puppet;
	struct tcp_socket *socket; /* NULL once closed. */
	struct text input;
	size_t heard[BGP_MESSAGE_TYPE_END];
	const char *last[BGP_MESSAGE_TYPE_END]; /* The body of the latest of each type. */
	struct text updates;			/* The bodies of all. */
};

struct puppet {
	struct mesh *mesh;
	struct tcp_host *host;
	struct arena arena;
	bool answers;
	size_t calls; /* That it has had. */
	struct line made;
	struct line answered;
};

struct puppet *puppet_new(struct mesh *mesh, unsigned int number);
/* Before mesh_free(). */
void puppet_free(struct puppet *puppet);

/* All of these let a few milliseconds pass. */
struct line *puppet_call(struct puppet *puppet, unsigned int number);
/* Call, and open a session in AS 65000 with a hold time of 90 seconds. */
struct line *puppet_establish(struct puppet *puppet, unsigned int number, const char *capabilities);
void line_send_raw(struct line *line, const char *bytes);
void line_send(struct line *line, enum bgp_message_type type, const char *body);
void line_open(struct line *line, uint16_t as_number, uint16_t hold, const char *capabilities);
/* An UPDATE of just these attributes. */
void line_update(struct line *line, const char *attributes);
/* EVPN routes whose next hop is the puppet. */
void line_announce(struct line *line, const char *routes, const char *attributes);
void line_withdraw(struct line *line, const char *routes);

/* Whether any UPDATE so far has held these bytes. */
bool line_heard(struct line *line, const char *bytes);
