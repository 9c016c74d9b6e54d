/*
 * fwdd/linux/netlink.h - requests to the kernel's routing service, which answers at once.
 */
#pragma once

#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>

#include "lib/address.h"

/* Marks our routes and addresses, so that a later run knows them. */
#define NETLINK_OUR_PROTOCOL 87

struct netlink;

typedef void netlink_visitor(void *context, const struct nlmsghdr *message);

/* NULL with errno set on failure. */
struct netlink *netlink_new(void);
void netlink_free(struct netlink *netlink);
/* The sender that the kernel names in notices of our own changes. */
uint32_t netlink_port(const struct netlink *netlink);

/* Begin a message with a copy of its fixed header. One of the next two calls must end it. */
struct nlmsghdr *netlink_begin(struct netlink *netlink, uint16_t type, uint16_t flags,
			       const void *header, size_t size);
/* Send the message now. Zero, or an errno. */
int netlink_call(struct netlink *netlink);
/* Send the message with others, at the latest in netlink_flush(). */
void netlink_queue(struct netlink *netlink);
/* Zero, or the errno of a queued message that has been refused since the last flush. */
int netlink_flush(struct netlink *netlink);

/* Visit all objects of a type. False if the list changed meanwhile, or could not be read. */
bool netlink_dump(struct netlink *netlink, uint16_t type, netlink_visitor *visit, void *context);

/* Index the attributes in some bytes by type. Those of types from `count` up are skipped. */
void netlink_index(const void *bytes, size_t size, const struct nlattr **attributes, size_t count);
/* The same for a message. Returns its fixed header, or NULL if it is shorter than that. */
const void *netlink_parse(const struct nlmsghdr *message, size_t header_size,
			  const struct nlattr **attributes, size_t count);
/* An absent attribute gives zero, or no address. */
uint32_t netlink_number(const struct nlattr *attribute);
struct ip_address netlink_address(const struct nlattr *attribute);

void netlink_put_address(struct nlmsghdr *message, uint16_t type, const struct ip_address *address);
/* AF_INET or AF_INET6. */
uint8_t netlink_family(const struct ip_address *address);
