/*
 * fwdd/ebpf/embed.h - build a compiled BPF object into a program.
 */
#pragma once

#include <stdint.h>

/* Defines the bytes from name##_start to name##_end. The path is below the build directory. */
#define EMBED_FILE(name, path)                                                                    \
	__asm__(".pushsection .rodata\n.balign 8\n" #name "_start:\n.incbin \"" path "\"\n" #name \
		"_end:\n.popsection");                                                            \
	extern const uint8_t name##_start[] __attribute__((visibility("hidden")));                \
	extern const uint8_t name##_end[] __attribute__((visibility("hidden")))
