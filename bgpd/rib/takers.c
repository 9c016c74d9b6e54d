#include "bgpd/rib/takers.h"

#include <string.h>

struct account {
	struct hash_node node;
	const struct destination *destination;
	size_t count;
	uint32_t vnis[];
};

static bool lists(const uint32_t *vnis, size_t count, uint32_t vni)
{
	while (count > 0 && vnis[count - 1] != vni)
		count--;
	return count > 0;
}

void takers_init(struct takers *takers)
{
	takers->accounts = HASH_TABLE(struct account, node, destination);
}

void takers_free(struct takers *takers)
{
	HASH_FOR_EACH(struct account, account, &takers->accounts) {
		hash_remove(&takers->accounts, account);
		free(account);
	}
	VECTOR_FREE(&takers->next);
}

static void open_account(struct takers *takers, const struct destination *destination)
{
	size_t size = takers->next.count * sizeof(uint32_t);
	struct account *account = xcalloc(1, sizeof(*account) + size);

	account->destination = destination;
	account->count = takers->next.count;
	memcpy(account->vnis, takers->next.items, size);
	hash_insert(&takers->accounts, account);
}

void takers_replace(struct takers *takers, const struct destination *destination,
		    taker_farewell *left, void *context)
{
	struct account *old = hash_find(&takers->accounts, &destination);

	for (size_t i = 0; old && i < old->count; i++)
		if (!lists(takers->next.items, takers->next.count, old->vnis[i]))
			left(context, destination, old->vnis[i]);
	if (old)
		hash_remove(&takers->accounts, old);
	free(old);
	if (takers->next.count > 0)
		open_account(takers, destination);
	takers->next.count = 0;
}

bool takers_include(const struct takers *takers, const struct destination *destination,
		    uint32_t vni)
{
	const struct account *account = hash_find(&takers->accounts, &destination);

	return account && lists(account->vnis, account->count, vni);
}
