/*
 * fwdd/upcalls.c - who in the core gets what routing hands up, and in which order.
 */
#include "fwdd/contracts/contracts.h"
#include "fwdd/directory/directory.h"
#include "fwdd/gateway/gateway.h"
#include "fwdd/stack.h"

bool upcall_dispatch(void *core, const struct upcall *upcall)
{
	if (upcall->reason == UPCALL_DIRECTORY)
		return directory_upcall(core, upcall);
	if (upcall->reason == UPCALL_NEW_VTEP)
		return discover_vtep(core, upcall->domain, &upcall->address);
	if (upcall->reason >= UPCALL_GROUP_CONTROL)
		return multicast_upcall(core, upcall);
	if (upcall->reason == UPCALL_LOG) {
		contracts_log(core, upcall->packet);
		return true;
	}
	return gateway_upcall(core, upcall) || stack_upcall(core, upcall);
}
