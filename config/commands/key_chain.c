/*
 * config/commands/key_chain.c - key chains.
 */
#include "config/rules/key_chain.h"
#include "config/command.h"

#define LIFETIME                                                                                    \
	" [local =local] <start:date> {infinite =infinite|duration <duration_seconds:1-2147483646>" \
	"|<end:date>}"

static const struct command commands[] = {
	{ .in = "global" },
	{ "key chain @key_chains <name:name>", "Define keys that take turns", .enters = "key-chain",
	  .prompt = "config-keychain" },
	{ "key chain <name:word> macsec", UNSUPPORTED("there is no MACsec"),
	  .enters = "key-chain" },

	{ .in = "key-chain" },
	{ "key @keys <id:0-65535>", "Define a key", .enters = "key",
	  .prompt = "config-keychain-key" },

	{ .in = "key" },
	{ "key-string 7 <type_7:type-7>", "Set the secret, in the form in which it is shown" },
	{ "key-string [0] <type_7:clear-key>", "Set the secret", .is_alias = true },
	{ "key-string 6 <key:secret>",
	  UNSUPPORTED("type 6 needs the other switch's master key; type the secret in clear") },
	{ "cryptographic-algorithm {MD5 =algorithm:MD5|HMAC-SHA-1 =algorithm:HMAC_SHA_1"
	  "|HMAC-SHA-224 =algorithm:HMAC_SHA_224|HMAC-SHA-256 =algorithm:HMAC_SHA_256"
	  "|HMAC-SHA-384 =algorithm:HMAC_SHA_384|HMAC-SHA-512 =algorithm:HMAC_SHA_512}",
	  "Choose the key's algorithm" },
	{ "accept-lifetime @accept" LIFETIME, "Accept the key only in this period" },
	{ "send-lifetime @send" LIFETIME, "Send with the key only in this period" },

	{ .in = "exec" },
	{ "show key chain [<name:name>]", "Show the keys and which are in force, without secrets",
	  .owner = "weftd" },
	{ 0 },
};

const struct area key_chain_area = {
	.title = "Key chains",
	.commands = commands,
	.validate = key_chain_validate,
};
