/*
 * config/commands/isis.h - syntax that IS-IS has both for IP and for FabricPath.
 */
#pragma once

#define AUTHENTICATION_TYPE \
	"{cleartext =authentication_type:CLEARTEXT|md5 =authentication_type:MD5}"
#define BACKOFF "<longest_ms:50-120000> [<initial_ms:0-120000> <step_ms:1-120000>]"
