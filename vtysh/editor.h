/*
 * vtysh/editor.h - the shell on a terminal: line editing, history, `?` and Tab.
 */
#pragma once

#include "vtysh/client.h"

/* Read and run commands until the user leaves, or weftd does. */
void editor_run(struct client *client);
