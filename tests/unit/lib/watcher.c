#include "tests/unit/lib/watcher.h"

#include "tests/support/test.h"

static void on_change(void *context, const struct bus_change *change)
{
	struct watcher *watcher = context;
	uint32_t *vlan = &watcher->vlans[change->object->local_vni->key->vni];

	/* Not ck_assert(), which costs a system call even when it holds. */
	if (*vlan != (change->before ? change->before->local_vni->vlan : 0))
		ck_abort_msg("`before` is not what the subscriber last saw");
	*vlan = change->after ? change->after->local_vni->vlan : 0;
	watcher->objects += (change->after != NULL) - (change->before != NULL);
	watcher->changes++;
}

static void on_synchronized(void *context, const char *peer UNUSED)
{
	((struct watcher *)context)->snapshots++;
}

void watcher_subscribe(struct watcher *watcher, struct bus *bus)
{
	memset(watcher, 0, sizeof(*watcher));
	bus_subscribe(bus, (struct bus_subscriber){ BUS_KIND(LOCAL_VNI), on_change, on_synchronized,
						    watcher });
}

void declare_vni(struct bus *bus, uint32_t vni, uint32_t vlan)
{
	Weft__LocalVni__Key key = WEFT__LOCAL_VNI__KEY__INIT;
	Weft__LocalVni object = WEFT__LOCAL_VNI__INIT;

	key.vni = vni;
	object.key = &key;
	object.vlan = vlan;
	if (vlan)
		bus_publish(bus, &object.base);
	else
		bus_withdraw(bus, &object.base);
}
