/*
 * fwdd/directory/cache.c - the remote endpoints that a leaf has heard, and those that have left it.
 *
 * Nothing here is needed to reach an endpoint: without its entry, traffic goes by the proxy. So a
 * full cache just drops the entry whose turn it is.
 */
#include "fwdd/directory/directory.h"

/* An entry outlives its time by no more than this part of it. */
#define CHECKS_PER_PERIOD 20
#define CHECKS_PER_TURN	  1024
#define CHECK_GRAIN	  MILLISECONDS(100)

static void forget(struct forwarding *core, struct remote_endpoint *remote)
{
	tables_delete(core->tables, TABLE_DIRECTORY, &remote->key);
	TAILQ_REMOVE(&core->directory.aging_queue, remote, link);
	hash_remove(&core->directory.remotes, remote);
	free(remote);
}

void cache_forget(struct forwarding *core, const struct directory_key *key)
{
	struct remote_endpoint *remote = hash_find(&core->directory.remotes, key);

	if (remote)
		forget(core, remote);
}

static void shrink_to(struct forwarding *core, size_t count)
{
	while (core->directory.remotes.count > count)
		forget(core, TAILQ_FIRST(&core->directory.aging_queue));
}

void cache_clear(struct forwarding *core)
{
	shrink_to(core, 0);
}

/* TIME_NEVER if the cache is empty. */
static microseconds next_check(const struct directory *directory)
{
	const struct remote_endpoint *oldest = TAILQ_FIRST(&directory->aging_queue);

	if (!oldest)
		return TIME_NEVER;
	return oldest->last_checked + SECONDS(MIN(directory->config->remote_age_seconds,
						  directory->config->bounce_age_seconds)) /
					      CHECKS_PER_PERIOD;
}

static void schedule(struct forwarding *core)
{
	microseconds due = next_check(&core->directory), now = clock_now(core->clock);

	if (due != TIME_NEVER)
		timer_start_within(&core->directory.aging_timer,
				   due <= now ? 0 : MAX(due - now, CHECK_GRAIN));
}

static void write_entry(struct forwarding *core, const struct remote_endpoint *remote,
			struct directory_entry entry)
{
	entry.bounces = remote->left_at != 0;
	tables_set(core->tables, TABLE_DIRECTORY, &remote->key, &entry);
}

static struct directory_entry entry_of(const struct forwarding *core,
				       const struct remote_endpoint *remote)
{
	return *(struct directory_entry *)tables_find(core->tables, TABLE_DIRECTORY, &remote->key);
}

static void check(struct forwarding *core, struct remote_endpoint *remote, microseconds now)
{
	struct directory *directory = &core->directory;

	if (tables_take_hit(core->tables, TABLE_DIRECTORY, &remote->key))
		remote->last_heard = now;
	if (remote->left_at &&
	    now - remote->left_at >= SECONDS(directory->config->bounce_age_seconds)) {
		remote->left_at = 0;
		write_entry(core, remote, entry_of(core, remote));
	}
	if (!remote->left_at &&
	    (!remote->last_heard ||
	     now - remote->last_heard >= SECONDS(directory->config->remote_age_seconds))) {
		forget(core, remote);
		return;
	}
	remote->last_checked = now;
	TAILQ_REMOVE(&directory->aging_queue, remote, link);
	TAILQ_INSERT_TAIL(&directory->aging_queue, remote, link);
}

static void age(struct timer *timer)
{
	struct forwarding *core = CONTAINER_OF(timer, struct forwarding, directory.aging_timer);
	microseconds now = clock_now(core->clock);

	for (int i = 0; i < CHECKS_PER_TURN && next_check(&core->directory) <= now; i++)
		check(core, TAILQ_FIRST(&core->directory.aging_queue), now);
	schedule(core);
}

static struct remote_endpoint *find_or_add(struct forwarding *core, const struct directory_key *key)
{
	struct directory *directory = &core->directory;
	struct remote_endpoint *remote = hash_find(&directory->remotes, key);

	if (remote)
		return remote;
	shrink_to(core, directory->config->remote_limit - 1);
	remote = NEW(struct remote_endpoint);
	remote->key = *key;
	remote->last_checked = clock_now(core->clock);
	hash_insert(&directory->remotes, remote);
	TAILQ_INSERT_TAIL(&directory->aging_queue, remote, link);
	schedule(core);
	return remote;
}

void cache_hear(struct forwarding *core, const struct directory_key *key,
		const struct directory_entry *entry)
{
	struct remote_endpoint *remote = find_or_add(core, key);

	remote->last_heard = clock_now(core->clock);
	write_entry(core, remote, *entry);
}

void cache_bounce(struct forwarding *core, const struct directory_key *key,
		  const struct directory_entry *entry)
{
	struct remote_endpoint *remote = find_or_add(core, key);

	remote->left_at = clock_now(core->clock);
	write_entry(core, remote, *entry);
}

/* Until the class is heard again, the far leaf judges. */
static void void_class(struct forwarding *core, const struct remote_endpoint *remote)
{
	struct directory_entry entry = entry_of(core, remote);

	entry.class = 0;
	write_entry(core, remote, entry);
}

void cache_forget_class(struct forwarding *core, const struct directory_key *key)
{
	const struct remote_endpoint *remote = hash_find(&core->directory.remotes, key);

	if (remote)
		void_class(core, remote);
}

/* A new policy may have changed any class. */
void cache_review(struct forwarding *core)
{
	struct remote_endpoint *remote;

	shrink_to(core, is_coop_leaf(core) ? core->directory.config->remote_limit : 0);
	TAILQ_FOREACH(remote, &core->directory.aging_queue, link)
		void_class(core, remote);
	schedule(core);
}

void cache_init(struct forwarding *core)
{
	core->directory.remotes = HASH_TABLE(struct remote_endpoint, node, key);
	TAILQ_INIT(&core->directory.aging_queue);
	timer_init(&core->directory.aging_timer, core->clock, age);
}
