#include "coopd/counter.h"

const char *coop_counter_name(enum coop_counter counter)
{
	static const char *const names[COOP_COUNTER_COUNT] = {
		[COOP_MESSAGES_SENT] = "messages-sent",
		[COOP_MESSAGES_RECEIVED] = "messages-received",
		[COOP_SESSIONS_ENDED] = "sessions-ended",
		[COOP_REPORTS_APPLIED] = "reports-applied",
		[COOP_REPORTS_RELAYED] = "reports-relayed",
		[COOP_SHARDS_REQUESTED] = "shards-requested",
		[COOP_SHARDS_OVERRULED] = "shards-overruled",
		[COOP_MOVES] = "moves",
		[COOP_GLEANS] = "gleans",
		[COOP_LEASES_EXPIRED] = "leases-expired",
		[COOP_DROP_UNAUTHENTICATED] = "drop-unauthenticated",
		[COOP_DROP_MALFORMED] = "drop-malformed",
		[COOP_DROP_UNKNOWN_MESSAGE] = "drop-unknown-message",
		[COOP_DROP_UNKNOWN_LEAF] = "drop-unknown-leaf",
		[COOP_DROP_OLD_REPORT] = "drop-old-report",
		[COOP_DROP_REPORT_AFTER_GAP] = "drop-report-after-gap",
		[COOP_DROP_CONGESTED] = "drop-congested",
		[COOP_DROP_DIRECTORY_FULL] = "drop-directory-full",
		[COOP_DROP_TOO_MANY_LEAVES] = "drop-too-many-leaves",
		[COOP_DROP_BAD_ENDPOINT] = "drop-bad-endpoint",
		[COOP_DROP_MOVE_NOT_TRACKED] = "drop-move-not-tracked",
	};

	return names[counter];
}
