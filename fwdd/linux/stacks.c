/*
 * fwdd/linux/stacks.c - the stacks (fwdd/stack.h) that have been asked for, kept to their plans.
 *
 * The directory of namespaces is the list of tenants' stacks, so a new run finds those of the last.
 * Other daemons may hear of a VRF before or after we do. So a namespace whose VRF we do not know
 * loses its addresses at once, but is removed only if that lasts.
 */
#include "fwdd/linux/private.h"

#include <errno.h>
#include <linux/if_ether.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fwdd/linux/tap.h"
#include "lib/fault.h"
#include "lib/interface.h"
#include "lib/vrf_socket.h"

#define FRAMES_PER_TURN 64
#define RETRY_DELAY	SECONDS(1)
#define ORPHAN_TIME	SECONDS(5)

struct stack {
	struct hash_node node;
	struct vrf_name name;
	struct stacks *stacks;
	int tap; /* -1 until it is open. */
	struct event *readable;
	uint32_t digest;	  /* Of the plan that is true, or 0. */
	microseconds orphaned_at; /* 0 while it has a VRF. */
};

struct stacks {
	struct linux_kernel *kernel;
	struct loop *loop;
	const char *run_directory;
	struct hash_table all;
	bool has_tenants;
	struct timer review_timer;
	struct event *directory_watch;
};

static bool is_tenant(const struct stack *stack)
{
	return stack->name.text[0];
}

static const char *label_of(const struct stack *stack)
{
	return is_tenant(stack) ? stack->name.text : "default";
}

static void close_watched(struct event *event)
{
	int descriptor = event_get_fd(event);

	event_free(event);
	close(descriptor);
}

static void read_frames(int tap, UNUSED short events, void *context)
{
	struct stack *stack = context;
	_Alignas(uint32_t) uint8_t bytes[ETH_MAX_MTU + ETH_HLEN];
	ssize_t size = 0;

	for (int i = 0; i < FRAMES_PER_TURN && (size = read(tap, bytes, sizeof(bytes))) > 0; i++)
		stack_send(stack->stacks->kernel->core, stack->name.text,
			   &(struct frame){ .bytes = bytes, .size = size });
	if (size >= 0 || errno == EAGAIN)
		return;
	/* Somebody has deleted the device. */
	close_watched(stack->readable);
	stack->tap = -1;
	stack->digest = 0;
	timer_start(&stack->stacks->review_timer, 0);
}

/* In the stack's namespace. Zero, or an errno. */
static int furnish_here(struct stack *stack, const struct stack_plan *plan)
{
	if (stack->tap < 0) {
		stack->tap = tap_open();
		if (stack->tap < 0)
			return errno;
		stack->readable = loop_watch(stack->stacks->loop, stack->tap, read_frames, stack);
	}
	return tap_furnish(plan, is_tenant(stack));
}

static int furnish(struct stack *stack, const struct stack_plan *plan)
{
	if (!is_tenant(stack))
		return furnish_here(stack, plan);
	int home = vrf_enter(stack->stacks->run_directory, stack->name.text);

	if (home < 0)
		return errno;
	int error = furnish_here(stack, plan);

	vrf_leave(home);
	return error;
}

static void follow_plan(struct stack *stack, const struct stack_plan *plan)
{
	struct stacks *stacks = stack->stacks;
	size_t size = plan->addresses.count * sizeof(*plan->addresses.items);
	uint32_t digest = hash_bytes(plan->sources, sizeof(plan->sources),
				     hash_bytes(plan->addresses.items, size, plan->mtu)) |
			  1;

	if (digest == stack->digest)
		return;
	int error = furnish(stack, plan);

	stack->digest = error ? 0 : digest;
	if (error) {
		fault_raise(stacks->kernel->bus, "vrf-stack", label_of(stack),
			    "Linux cannot speak for this VRF, as its sessions and ping need: %s",
			    strerror(error));
		timer_start_within(&stacks->review_timer, RETRY_DELAY);
	} else {
		fault_clear(stacks->kernel->bus, "vrf-stack", label_of(stack));
	}
}

static void forget_stack(struct stack *stack)
{
	if (stack->tap >= 0)
		close_watched(stack->readable);
	hash_remove(&stack->stacks->all, stack);
	free(stack);
}

static void remove_stack(struct stack *stack)
{
	if (stack->tap >= 0)
		tap_release(stack->tap);
	if (is_tenant(stack))
		vrf_namespace_remove(stack->stacks->run_directory, stack->name.text);
	forget_stack(stack);
}

static void review_stack(struct stack *stack)
{
	struct stacks *stacks = stack->stacks;
	microseconds now = clock_now(loop_clock(stacks->loop));
	struct stack_plan plan = { 0 };
	bool wanted = stack_plan(stacks->kernel->core, stack->name.text, &plan);

	plan.mtu = plan.mtu ?: ETH_DATA_LEN;
	follow_plan(stack, &plan);
	VECTOR_FREE(&plan.addresses);
	stack->orphaned_at = wanted ? 0 : stack->orphaned_at ?: now;
	if (wanted)
		return;
	if (is_tenant(stack) && now - stack->orphaned_at < ORPHAN_TIME) {
		timer_start_within(&stacks->review_timer, stack->orphaned_at + ORPHAN_TIME - now);
	} else {
		fault_clear(stacks->kernel->bus, "vrf-stack", label_of(stack));
		remove_stack(stack);
	}
}

static void note_stack(void *context, const char *vrf)
{
	struct stacks *stacks = context;
	struct stack stack = { .name = vrf_name(vrf), .stacks = stacks, .tap = -1 };

	if (!hash_find(&stacks->all, &stack.name))
		hash_insert(&stacks->all, xmemdup(&stack, sizeof(stack)));
}

static void find_stacks(struct stacks *stacks)
{
	vrf_namespaces_visit(stacks->run_directory, note_stack, stacks);
	if (if_nametoindex(STACK_DEVICE))
		note_stack(stacks, "");
}

static void directory_changed(int watch, UNUSED short events, void *context)
{
	struct stacks *stacks = context;
	char notices[4096];

	while (read(watch, notices, sizeof(notices)) > 0)
		continue;
	timer_start(&stacks->review_timer, 0);
}

/* A user has few such watches, so a switch without tenants takes none. Without one, we poll. */
static void watch_directory(struct stacks *stacks)
{
	char *directory = xasprintf("%s/" VRF_NAMESPACES, stacks->run_directory);
	int watch = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);

	mkdir(directory, 0700);
	if (watch >= 0 && inotify_add_watch(watch, directory, IN_CLOSE_WRITE) >= 0) {
		stacks->directory_watch =
			loop_watch(stacks->loop, watch, directory_changed, stacks);
	} else {
		timer_start_within(&stacks->review_timer, RETRY_DELAY);
		if (watch >= 0)
			close(watch);
	}
	free(directory);
}

static void review(struct timer *timer)
{
	struct stacks *stacks = CONTAINER_OF(timer, struct stacks, review_timer);
	struct stack_plan plan = { 0 };

	if (stacks->has_tenants && !stacks->directory_watch)
		watch_directory(stacks);
	find_stacks(stacks);
	if (stack_plan(stacks->kernel->core, "", &plan))
		note_stack(stacks, "");
	VECTOR_FREE(&plan.addresses);
	HASH_FOR_EACH(struct stack, stack, &stacks->all)
		review_stack(stack);
}

static void plan_stacks(struct kernel *kernel, bool has_tenants)
{
	struct stacks *stacks = linux_of(kernel)->stacks;

	stacks->has_tenants = has_tenants;
	timer_start(&stacks->review_timer, 0);
}

static bool deliver(struct kernel *kernel, const char *vrf, uint16_t type, const void *packet,
		    size_t size)
{
	struct vrf_name name = vrf_name(vrf);
	const struct stack *stack = hash_find(&linux_of(kernel)->stacks->all, &name);

	return stack && tap_write(stack->tap, type, packet, size);
}

static void remove_stacks(struct kernel *kernel)
{
	struct stacks *stacks = linux_of(kernel)->stacks;

	find_stacks(stacks);
	HASH_FOR_EACH(struct stack, stack, &stacks->all) {
		/* The device of an earlier run must be adopted before it can be given up. */
		if (!is_tenant(stack) && stack->tap < 0)
			furnish_here(stack, &(struct stack_plan){ .mtu = ETH_DATA_LEN });
		remove_stack(stack);
	}
}

void linux_stacks_init(struct linux_kernel *self, struct loop *loop, const char *run_directory)
{
	self->stacks = NEW(struct stacks);
	*self->stacks = (struct stacks){ self, loop, run_directory,
					 .all = HASH_TABLE(struct stack, node, name) };
	timer_init(&self->stacks->review_timer, loop_clock(loop), review);
	self->kernel.plan_stacks = plan_stacks;
	self->kernel.deliver = deliver;
	self->kernel.remove_stacks = remove_stacks;
}

void linux_stacks_free(struct linux_kernel *self)
{
	struct stacks *stacks = self->stacks;

	HASH_FOR_EACH(struct stack, stack, &stacks->all)
		forget_stack(stack);
	hash_clear(&stacks->all);
	timer_stop(&stacks->review_timer);
	if (stacks->directory_watch)
		close_watched(stacks->directory_watch);
	free(stacks);
}
