/*
 * isisd/core/instance.h - one running IS-IS system, and what it asks of its user.
 *
 * The core forms adjacencies, keeps databases equal to its neighbours' and finds shortest paths.
 * It knows nothing of what is being routed. A user frames its PDUs, adds TLVs to its hellos and
 * LSPs, and turns paths into forwarding state. The user embeds the instance and its circuits in
 * structures of its own.
 */
#pragma once

#include <bsd/sys/queue.h>

#include "isisd/core/authentication.h"
#include "isisd/core/database.h"
#include "isisd/core/origin.h"
#include "isisd/core/restart.h"
#include "lib/ipc/bus.h"
#include "lib/random.h"

struct isis_adjacency;
struct isis_circuit;

struct isis_user {
	/* Frame a PDU and send it to the neighbours of a level. */
	bool (*send)(struct isis_circuit *circuit, enum isis_level level, struct cursor pdu);
	void (*write_hello)(struct isis_circuit *circuit, struct writer *out);
	/* A chance to refuse a neighbour for what its hello says. */
	enum isis_drop (*check_hello)(struct isis_circuit *circuit, struct cursor tlvs);
	/* Declare everything that our own LSPs in this database should hold. */
	void (*describe)(struct isis_database *database, struct isis_content *content);
	/* It came up, went down, or describes itself differently. */
	void (*adjacency_changed)(struct isis_adjacency *adjacency);
	/* The LSP says something new: this is not called for a mere refresh. */
	void (*lsp_changed)(struct isis_database *database, isis_lsp_id id);
	/* Once: the databases have caught up with the neighbours'. */
	void (*synchronized)(struct isis_instance *instance);
};

/* Pointers must stay valid until the next settings have been applied. */
struct isis_settings {
	struct isis_areas areas;
	unsigned int levels;
	bool group_lsps;      /* Keep a database of the scope ISIS_SCOPE_GROUPS too. */
	const char *hostname; /* NULL to keep it out of our LSPs. */
	size_t lsp_size;
	uint16_t lsp_lifetime_seconds;
	struct isis_backoff generation[ISIS_LEVELS];
	struct isis_authentication authentication[ISIS_LEVELS]; /* Of LSPs and SNPs. */
	bool graceful_restart;
	bool log_adjacencies;
};

struct isis_instance {
	/* The user sets these before isis_instance_start(). */
	const struct isis_user *user;
	const char *name; /* For logs and faults. */
	isis_system_id system;
	struct clock *clock;
	struct bus *bus;
	struct random random;

	struct isis_settings settings;
	TAILQ_HEAD(, isis_circuit) circuits;
	struct isis_database databases[ISIS_SCOPES];
	struct isis_origin origins[ISIS_SCOPES];
	struct isis_restart restart;
	struct timer duplicate_timer; /* Runs while another system seems to have our ID. */
};

/* `restarted` says that an earlier run died and left its forwarding state in force. */
void isis_instance_start(struct isis_instance *instance, const struct isis_settings *settings,
			 bool restarted);
/* Configure each circuit again afterwards, since its levels depend on the instance's. */
void isis_instance_configure(struct isis_instance *instance, const struct isis_settings *settings);
/* Purge our LSPs, as a system does that leaves for good. */
void isis_instance_retire(struct isis_instance *instance);
/* Remove the circuits first. */
void isis_instance_stop(struct isis_instance *instance);

/* Something has changed that our LSPs may have to say. */
void isis_instance_advertise(struct isis_instance *instance);
/* Raise the fault for a duplicate system ID. It clears itself when the evidence stops coming. */
void isis_instance_report_duplicate(struct isis_instance *instance, const char *evidence);
/* The system's hostname if it is known, or else its ID. */
struct isis_hostname isis_instance_name_of(const struct isis_instance *instance,
					   isis_system_id system);
