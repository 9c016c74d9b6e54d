/*
 * weft/check.h - `weft check`: judge configuration files without running them.
 */
#pragma once

/* argv[0] is "check". Returns the exit status. */
int check_main(int argc, char **argv);
