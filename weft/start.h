/*
 * weft/start.h - `weft start`: become weftd, which reads the options.
 */
#pragma once

/* Returns only on failure. */
int start_main(int argc, char **argv);
