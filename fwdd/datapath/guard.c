/*
 * fwdd/datapath/guard.c - classic BPF programs that stand between a port and Linux's own stack.
 *
 * A conditional jump reaches only 255 instructions, so each test is followed at once by its own
 * verdict. A load past the frame's end passes the frame, and Linux finds it malformed.
 */
#include "fwdd/datapath/guard.h"

#include <linux/if_ether.h>
#include <linux/pkt_cls.h>

#include "fwdd/pipeline/wire.h"

#define PASS ((uint32_t)TC_ACT_UNSPEC)
#define DROP TC_ACT_SHOT

#define IPV4_FIELD(name) (ETH_HLEN + offsetof(struct ipv4_header, name))
#define IPV6_FIELD(name) (ETH_HLEN + offsetof(struct ipv6_header, name))

static void emit(guard_program *program, uint16_t code, uint32_t operand)
{
	VECTOR_APPEND(program, (struct sock_filter){ .code = code, .k = operand });
}

static void load(guard_program *program, uint16_t size, uint32_t offset)
{
	emit(program, BPF_LD | BPF_ABS | size, offset);
}

/* Go on if the value is this one; otherwise skip so many instructions. */
static void expect(guard_program *program, uint32_t value, uint8_t skip)
{
	VECTOR_APPEND(program, (struct sock_filter){ BPF_JMP | BPF_JEQ | BPF_K, 0, skip, value });
}

static void return_if(guard_program *program, uint32_t value, uint32_t verdict)
{
	expect(program, value, 1);
	emit(program, BPF_RET, verdict);
}

/* Pass the frame if the word at `offset` begins with these bits. */
static void pass_prefix(guard_program *program, uint32_t offset, uint32_t prefix, int length)
{
	load(program, BPF_W, offset);
	emit(program, BPF_ALU | BPF_AND, UINT32_MAX << (32 - length));
	return_if(program, prefix, PASS);
}

void guard_switched_ingress(guard_program *program)
{
	emit(program, BPF_RET, DROP);
}

void guard_core_ingress(guard_program *program)
{
	load(program, BPF_H, offsetof(struct ethernet_header, type));
	return_if(program, ETHER_LAYER_2_ISIS, PASS);
	emit(program, BPF_RET, DROP);
}

void guard_switched_egress(guard_program *program, uint32_t mark)
{
	load(program, BPF_W, SKF_AD_OFF + SKF_AD_MARK);
	return_if(program, mark, PASS);
	load(program, BPF_H, offsetof(struct ethernet_header, type));
	return_if(program, ETH_P_IP, DROP);
	return_if(program, ETH_P_IPV6, DROP);
	return_if(program, ETH_P_ARP, DROP);
	emit(program, BPF_RET, PASS);
}

static void drop_vxlan(guard_program *program)
{
	load(program, BPF_B, IPV4_FIELD(protocol));
	expect(program, PROTOCOL_UDP, 7);
	load(program, BPF_H, IPV4_FIELD(fragment));
	emit(program, BPF_ALU | BPF_AND, IPV4_OFFSET_MASK);
	expect(program, 0, 4);
	emit(program, BPF_LDX | BPF_MSH | BPF_B, ETH_HLEN);
	emit(program, BPF_LD | BPF_IND | BPF_H,
	     ETH_HLEN + offsetof(struct udp_header, destination_port));
	return_if(program, VXLAN_PORT, DROP);
}

static void guard_ipv4(guard_program *program, const struct table_address *local, size_t count)
{
	pass_prefix(program, IPV4_FIELD(destination), 0xe0000000, 4);
	pass_prefix(program, IPV4_FIELD(destination), 0xffffffff, 32);
	drop_vxlan(program);
	load(program, BPF_W, IPV4_FIELD(destination));
	for (size_t i = 0; i < count; i++)
		if (local[i].family == IP_V4)
			return_if(program, network32(local[i].words[0]), PASS);
	emit(program, BPF_RET, DROP);
}

static void guard_ipv6(guard_program *program, const struct table_address *local, size_t count)
{
	pass_prefix(program, IPV6_FIELD(destination), 0xff000000, 8);
	pass_prefix(program, IPV6_FIELD(destination), 0xfe800000, 10);
	load(program, BPF_B, IPV6_FIELD(protocol));
	expect(program, PROTOCOL_UDP, 3);
	load(program, BPF_H, offsetof(struct tunnel6_headers, udp.destination_port));
	return_if(program, VXLAN_PORT, DROP);
	for (size_t i = 0; i < count; i++) {
		if (local[i].family != IP_V6)
			continue;
		for (int word = 0; word < 4; word++) {
			load(program, BPF_W, IPV6_FIELD(destination) + word * sizeof(uint32_t));
			expect(program, network32(local[i].words[word]), 2 * (3 - word) + 1);
		}
		emit(program, BPF_RET, PASS);
	}
	emit(program, BPF_RET, DROP);
}

/* `guard` decides on frames of this type, and the program goes on for the others. */
static void guard_type(guard_program *program, uint16_t type,
		       void (*guard)(guard_program *, const struct table_address *, size_t),
		       const struct table_address *local, size_t count)
{
	load(program, BPF_H, offsetof(struct ethernet_header, type));
	VECTOR_APPEND(program, (struct sock_filter){ BPF_JMP | BPF_JEQ | BPF_K, 1, 0, type });
	emit(program, BPF_JMP | BPF_JA, 0);

	size_t start = program->count;

	guard(program, local, count);
	program->items[start - 1].k = program->count - start;
}

void guard_routed_ingress(guard_program *program, const struct table_address *local, size_t count)
{
	load(program, BPF_B, offsetof(struct ethernet_header, destination));
	emit(program, BPF_ALU | BPF_AND, 1);
	return_if(program, 1, PASS);
	guard_type(program, ETH_P_IP, guard_ipv4, local, count);
	guard_type(program, ETH_P_IPV6, guard_ipv6, local, count);
	emit(program, BPF_RET, PASS);
}
