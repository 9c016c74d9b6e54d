# One non-recursive build. Each folder adds its part in its own subdir.am.

AM_CPPFLAGS = -D_GNU_SOURCE -I$(top_srcdir) -I$(top_builddir) $(BASE_CFLAGS) \
	-DWEFT_SYSCONFDIR='"$(sysconfdir)"' -DWEFT_LIBEXECDIR='"$(pkglibexecdir)"'
# protobuf-c writes initializers without braces for a oneof that holds bytes. Messages are read
# and written through their descriptors, so one field is reached by pointers of several types.
AM_CFLAGS = -std=gnu11 -fno-strict-aliasing -Wall -Wextra -Wshadow -Wformat=2 \
	-Wmissing-prototypes -Wstrict-prototypes -Wvla -Wno-missing-braces \
	$(WERROR) $(SANITIZERS)
AM_LDFLAGS = -Wl,--as-needed
ARFLAGS = cr

# What every program links with, and what a test program adds before that.
WEFT_LIBS = lib/libweft.a proto/libproto.a $(BASE_LIBS)
SUPPORT_LIBS = tests/support/libsupport.a $(TEST_LIBS)

bin_PROGRAMS =
pkglibexec_PROGRAMS =
noinst_PROGRAMS =
noinst_LIBRARIES =
check_PROGRAMS =
check_LIBRARIES =
TESTS =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = LICENSE README.md run-tests .clang-format .clang-tidy .flake8
EXTRA_DIST += etc/install-packages etc/packages.txt tests/packages.txt

# For clang-tidy and clangd: `clang-tidy -p BUILD-DIRECTORY FILE`.
compile_flags.txt: Makefile
	$(AM_V_GEN)printf '%s\n' -std=gnu11 $(DEFS) $(AM_CPPFLAGS) $(EDIT_CFLAGS) >$@
CLEANFILES += compile_flags.txt

include proto/subdir.am
include lib/subdir.am
include config/subdir.am
include weftd/subdir.am
include vtysh/subdir.am
include isisd/subdir.am
include bgpd/subdir.am
include bfdd/subdir.am
include coopd/subdir.am
include pimd/subdir.am
include fwdd/subdir.am
include weft/subdir.am
include etc/subdir.am
include doc/subdir.am
include tests/subdir.am
