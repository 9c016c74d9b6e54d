/*
 * fwdd/upcalls.c - who in the core gets what routing hands up, and in which order.
 */
#include "fwdd/routing.h"

bool upcall_dispatch(UNUSED void *core, UNUSED const struct upcall *upcall)
{
	return false;
}
