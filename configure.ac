AC_PREREQ([2.71])
AC_INIT([Weft], [0.1.0], [], [weft])
AC_CONFIG_SRCDIR([lib/loop.c])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([foreign subdir-objects serial-tests tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_LN_S

# WEFT_REQUIRE_PROGRAM(VARIABLE, NAMES, DEBIAN-PACKAGE)
AC_DEFUN([WEFT_REQUIRE_PROGRAM], [
	AC_PATH_PROGS([$1], [$2], [], [$PATH:/usr/sbin:/sbin])
	AS_IF([test -z "$$1"], [AC_MSG_ERROR([$2 is missing; on Debian, install $3])])
])
WEFT_REQUIRE_PROGRAM([PROTOC_C], [protoc-c], [protobuf-c-compiler])
WEFT_REQUIRE_PROGRAM([CLANG], [clang], [clang])

PKG_CHECK_MODULES([BASE], [libevent_core >= 2.1 libprotobuf-c >= 1.4])
PKG_CHECK_MODULES([BPF], [libbpf >= 1.1])
PKG_CHECK_MODULES([CRYPTO], [libcrypto >= 3.0])
PKG_CHECK_MODULES([EDIT], [libedit])
PKG_CHECK_MODULES([MNL], [libmnl])
PKG_CHECK_MODULES([PCRE], [libpcre2-8])
PKG_CHECK_MODULES([TLS], [libssl >= 3.0 libcrypto libevent_openssl])
PKG_CHECK_MODULES([YAML], [yaml-0.1])
PKG_CHECK_MODULES([TEST], [check >= 0.15 libpcap], [],
	[AC_MSG_WARN([make check needs check and libpcap])])
AC_CHECK_HEADER([bsd/sys/tree.h], [], [AC_MSG_ERROR([on Debian, install libbsd-dev])])
AC_CHECK_HEADER([xxhash.h], [], [AC_MSG_ERROR([on Debian, install libxxhash-dev])])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])

AC_ARG_ENABLE([sanitizers], [AS_HELP_STRING([--enable-sanitizers], [build with ASan and UBSan])])
AS_IF([test "$enable_sanitizers" = yes],
	[SANITIZERS="-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer"])
AC_SUBST([SANITIZERS])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
