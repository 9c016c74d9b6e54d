/*
 * tests/unit/lib/watcher.h - a subscriber that mirrors LocalVni objects in an array.
 */
#pragma once

#include "lib/ipc/bus.h"

#define WATCHED_VNIS 100000

struct watcher {
	uint32_t vlans[WATCHED_VNIS]; /* By VNI; zero if there is no object. */
	size_t objects;
	size_t changes;
	size_t snapshots;
};

void watcher_subscribe(struct watcher *watcher, struct bus *bus);
/* A VLAN of zero withdraws. */
void declare_vni(struct bus *bus, uint32_t vni, uint32_t vlan);
