/*
 * weftd/shell/stream.h - an operation's result, passed to a shell part by part.
 *
 * The next part is made only while the shell's channel has room. A slow reader therefore holds
 * little more than CHANNEL_CONGESTION bytes here, and nothing in the daemon but its position.
 */
#pragma once

#include "lib/operation.h"
#include "weftd/shell/shell.h"

void stream_from_daemon(struct shell *shell, const char *daemon, const Weft__Operation *request);
/* The operation's subject is the shell. */
void stream_from_weftd(struct shell *shell, const struct operation *operation,
		       const Weft__Operation *request);
