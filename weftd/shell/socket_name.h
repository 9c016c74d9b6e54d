/*
 * weftd/shell/socket_name.h - where weftsh finds weftd, and who may connect.
 */
#pragma once

#define DEFAULT_RUN_DIRECTORY "/run/weft"
#define SHELL_SOCKET_NAME     "weftd.sock"
#define SHELL_GROUP	      "weft"
