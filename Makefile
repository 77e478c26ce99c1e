# Every cmd/nvx-NAME.c is a program, and every C file under tests/unit and tests/bench a tool.
# All link against one archive of lib/, from which each takes only what it uses.

VERSION = 1.0.0
PREFIX ?= /usr/local
BUILD ?= build
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config

PACKAGES = sndfile alsa kissfft-float jansson sqlite3 ncursesw
PACKAGE_CFLAGS := $(filter-out -D_XOPEN_SOURCE% -D_DEFAULT_SOURCE,\
	$(shell $(PKG_CONFIG) --cflags $(PACKAGES)))
PACKAGE_LIBS := $(shell $(PKG_CONFIG) --libs $(PACKAGES))

WARNINGS = -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
NVX_CFLAGS = -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DNVX_VERSION='"$(VERSION)"' \
	-Ilib $(patsubst -I%,-isystem %,$(PACKAGE_CFLAGS)) $(WARNINGS)
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -Wl,--as-needed -o $@ $^ $(PACKAGE_LIBS) -lm -pthread $(LDLIBS)

LIB_SOURCES := $(wildcard lib/*/*.c)
CMD_SOURCES := $(wildcard cmd/*.c)
TOOL_SOURCES := $(wildcard tests/unit/*.c tests/bench/*.c)
SOURCES = $(LIB_SOURCES) $(CMD_SOURCES) $(TOOL_SOURCES) $(wildcard tests/fuzz/*.c)
PROGRAMS = $(CMD_SOURCES:cmd/%.c=$(BUILD)/bin/%)
TOOLS = $(TOOL_SOURCES:%.c=$(BUILD)/%)
LIBRARY = $(BUILD)/libnvx.a

all: $(PROGRAMS)

tools: $(TOOLS)

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(NVX_CFLAGS) $(CPPFLAGS) $(CFLAGS) $(LAYER_CFLAGS) -MMD -MP -c -o $@ $<

# Lets the hot loops vectorise. NaN and infinity keep their meaning.
$(BUILD)/obj/lib/signal/%.o: LAYER_CFLAGS = -ftree-vectorize -fno-math-errno -fno-trapping-math \
	-ffp-contract=fast -fopenmp-simd

$(LIBRARY): $(LIB_SOURCES:%.c=$(BUILD)/obj/%.o)
	$(RM) $@
	$(AR) rcs $@ $^

$(BUILD)/bin/%: $(BUILD)/obj/cmd/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK)

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK)

TESTS ?= tests
test: all tools
	NVX_BUILD=$(abspath $(BUILD)) bats $(BATS_FLAGS) $(TESTS)

# PEER=PATH measures another decoder beside nvx; see share/doc/performance.md.
bench: all tools
	NVX_BUILD=$(abspath $(BUILD)) tests/bench/run $(BUILD)/bench

conformance: all tools
	@NVX_BUILD=$(abspath $(BUILD)) tests/conformance

SANITIZE = -fsanitize=address,undefined -fno-sanitize-recover=all
test-sanitized:
	$(MAKE) BUILD=$(BUILD)/sanitized CFLAGS='-O1 -g1 $(SANITIZE)' test

-include tests/fuzz/fuzz.mk

# One stamp for each file, so that only what changed is read again.
$(BUILD)/tidy/%: %.c $(BUILD)/obj/%.o .clang-tidy
	clang-tidy --quiet $< -- $(NVX_CFLAGS) -Xclang -analyzer-config -Xclang max-nodes=20000
	@mkdir -p $(@D) && touch $@

C_FILES = $(shell find cmd lib tests -name '*.[ch]')
SCRIPTS = $(shell grep -rlE '^\#!.*(sh|bats)$$|^\# shellcheck shell=' \
	$(wildcard .ci tests examples share))

lint-c: $(SOURCES:%.c=$(BUILD)/tidy/%)
	clang-format --dry-run --Werror $(C_FILES)

lint-scripts:
	shellcheck -x -P SCRIPTDIR $(SCRIPTS)

lint-man:
	mandoc -T lint -W warning $(wildcard man/*)

lint: lint-c lint-scripts lint-man

clean:
	$(RM) -r $(BUILD)

-include $(SOURCES:%.c=$(BUILD)/obj/%.d)

.PHONY: all tools test test-sanitized bench conformance lint lint-c lint-scripts lint-man clean
.SECONDARY:
.DELETE_ON_ERROR:
