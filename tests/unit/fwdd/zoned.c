#include "tests/unit/fwdd/zoned.h"

#include "fwdd/contracts/contracts.h"
#include "fwdd/routing.h"

#define SVI(vlan, vrf)                                                                        \
	"vlan " #vlan "\ninterface Vlan" #vlan "\n vrf member " vrf "\n ip address 10." #vlan \
	".0.1/24\n"                                                                           \
	" fabric forwarding mode anycast-gateway\n"

static const char vrfs[] =
	"fabric forwarding anycast-gateway-mac 0200.0000.00aa\n"
	"vrf context red\n"
	"vrf context blue\n vni 50001 l3\n"
	" ip route 0.0.0.0/0 10.7.0.70\n"
	"interface Ethernet1/2.7\n encapsulation dot1q 7\n vrf member blue\n"
	" ip address 10.7.0.1/24\n"
	"interface nve1\n member vni 50001 associate-vrf\n"
	" group-policy peer " TAGGING_VTEP "\n" SVI(20, "blue") SVI(30, "blue") SVI(40, "red")
		SVI(10, "blue") " ipv6 address 2001:db8:10::1/64\n";

const char *zoned_config(struct rig *rig, const char *tenants)
{
	return arena_printf(&rig->arena, "%s%s%s", leaf_config, vrfs, tenants);
}

static void attach(struct rig *rig, uint32_t domain, const char *address, uint8_t host)
{
	struct ip_address parsed = ip(address);
	struct mac_address mac = mac_of(MAC(host));

	host_attach(rig->core, domain, &parsed, &mac);
}

void zoned_populate(struct rig *rig)
{
	rig_hear(rig, 10, A, "eth3");
	rig_hear(rig, 10, B, "eth4");
	for (uint32_t host = C; host <= D; host += 10) {
		rig_hear(rig, host, host, "eth4");
		attach(rig, host, arena_printf(&rig->arena, "10.%u.0.%u", host, host), host);
	}
	attach(rig, 10, "10.10.0.10", A);
	attach(rig, FIRST_PRIVATE_DOMAIN, "10.7.0.70", ROUTER);
	rig_route(rig, ISISD, "10.0.1.0/24", "Ethernet1/1=10.1.1.1");
	rig_route_in(rig, "blue", "10.50.0.0/16", "50001@" TAGGING_VTEP);
	rig_vtep(rig, 10010, TAGGING_VTEP, true);
	rig_vtep(rig, 10010, PLAIN_VTEP, true);
	rig_claim(rig, (struct claim){ BGPD, 10010, FAR, .vtep = TAGGING_VTEP });
	rig_claim(rig, (struct claim){ BGPD, 10010, PLAIN, .vtep = PLAIN_VTEP });
}

struct rig *zoned_new(const char *tenants)
{
	struct rig *rig = rig_new(leaf_config);

	rig_replace(rig, zoned_config(rig, tenants));
	zoned_populate(rig);
	return rig;
}

static void record(void *context, uint32_t port, const struct frame *frame)
{
	struct fate *fate = context;

	fate->ports |= ON(port);
	fate->last.size = frame->size;
	memcpy(fate->last.bytes, frame->bytes, frame->size);
}

static void learn_nothing(UNUSED void *core, UNUSED const struct mac_key *key,
			  UNUSED uint32_t source)
{
}

static bool only_log(void *core, const struct upcall *upcall)
{
	return upcall->reason == UPCALL_LOG && upcall_dispatch(core, upcall);
}

/* The frame teaches the core nothing, so this may be called in the middle of its work. */
struct fate zoned_receive(struct rig *rig, uint32_t port, struct test_frame frame)
{
	struct fate fate = { 0 };
	struct pipeline_events events = forwarding_events(rig->core);

	events.learn = learn_nothing;
	events.upcall = only_log;

	struct software_path *path = software_new(rig->tables, rig->clock, &events,
						  &(struct software_output){ record, &fate });

	software_receive(path, port, &(struct frame){ .bytes = frame.bytes, .size = frame.size });
	fate.denied = software_counters(path)->drops[DROP_POLICY];
	software_free(path);
	return fate;
}

struct test_frame zoned_tunnel(const char *vtep, uint32_t vni, uint32_t tag,
			       struct test_frame inner)
{
	struct test_frame frame = build_vxlan(
		(struct shape){ 0x060000000001, MAC(1), .source = vtep, .destination = "10.0.1.5" },
		vni, &inner);

	if (tag)
		memcpy(frame.bytes + VXLAN_AT, &(uint32_t){ network32(tag) }, sizeof(tag));
	return frame;
}

struct test_frame with_flags(struct test_frame frame, uint8_t flags)
{
	size_t ip = field(&frame, 12, 2) == ETHER_VLAN ? 18 : 14;

	frame.bytes[ip + (frame.bytes[ip] >> 4 == 6 ? 40 : 20) + 13] = flags;
	return frame;
}
