/*
 * config/engine/terminal.h - lines that were logged or copied from a terminal.
 */
#pragma once

/* Leave what the screen showed: no colour codes, nothing backspaced over, no pager's prompt. */
void terminal_clean_line(char *line);
