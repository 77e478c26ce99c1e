# Every cmd/nvx-NAME.c and every folder cmd/nvx-NAME/ is a program. Every C file under tests/unit
# and tests/bench is a tool. All link against one archive of lib/, and take only what they use.

VERSION = 1.1.0
PREFIX ?= /usr/local
BUILD ?= build
DEFAULT_CFLAGS = -O2 -g
CFLAGS ?= $(DEFAULT_CFLAGS)
PKG_CONFIG ?= pkg-config

# Each library as pkg-config names it, and its Debian package.
NEEDS = sndfile:libsndfile1-dev samplerate:libsamplerate0-dev alsa:libasound2-dev \
	kissfft-float:libkissfft-dev jansson:libjansson-dev sqlite3:libsqlite3-dev \
	ncursesw:libncurses-dev libmicrohttpd:libmicrohttpd-dev
PACKAGES = $(foreach need,$(NEEDS),$(firstword $(subst :, ,$(need))))
PACKAGE_CFLAGS := $(filter-out -D_XOPEN_SOURCE% -D_DEFAULT_SOURCE,\
	$(shell $(PKG_CONFIG) --cflags $(PACKAGES) 2>/dev/null))
PACKAGE_LIBS := $(shell $(PKG_CONFIG) --libs $(PACKAGES) 2>/dev/null || true)

MISSING = $(strip $(if $(shell $(PKG_CONFIG) --version 2>/dev/null || true),,pkg-config) \
	$(foreach name,$(PACKAGES),$(shell $(PKG_CONFIG) --exists $(name) 2>/dev/null || echo $(name))))
debian_name = $(lastword $(subst :, ,$(or $(filter $1:%,$(NEEDS)),$1)))
ifeq ($(PACKAGE_LIBS),)
ifneq ($(filter-out clean uninstall lint-js lint-scripts lint-man,$(or $(MAKECMDGOALS),all)),)
$(error cannot find $(MISSING). On Debian: sudo apt install \
	$(foreach name,$(MISSING),$(call debian_name,$(name))))
endif
endif

WARNINGS = -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
NVX_CFLAGS = -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DNVX_VERSION='"$(VERSION)"' \
	-Ilib -Icmd $(patsubst -I%,-isystem %,$(PACKAGE_CFLAGS)) $(WARNINGS)
# Lets the hot loops vectorise. NaN and infinity keep their meaning.
SIGNAL_CFLAGS = -ftree-vectorize -fno-math-errno -fno-trapping-math -ffp-contract=fast -fopenmp-simd
SANITIZE = -fsanitize=address,undefined -fno-sanitize-recover=all
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -Wl,--as-needed -o $@ $^ $(PACKAGE_LIBS) -lm -pthread $(LDLIBS)

LIB_SOURCES := $(wildcard lib/*/*.c)
CMD_SOURCES := $(wildcard cmd/*.c cmd/*/*.c)
TOOL_SOURCES := $(wildcard tests/unit/*.c tests/bench/*.c)
SOURCES = $(LIB_SOURCES) $(CMD_SOURCES) $(TOOL_SOURCES) $(wildcard tests/fuzz/*.c)
PROGRAMS = $(patsubst cmd/%,$(BUILD)/bin/%,$(basename $(wildcard cmd/nvx-*)))
TOOLS = $(TOOL_SOURCES:%.c=$(BUILD)/%)
LIBRARY = $(BUILD)/libnvx.a
# The programs' own modules, without their main functions, for the tests.
MODULES = $(BUILD)/libcmd.a
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$1)

all: $(PROGRAMS)

tools: $(TOOLS)

# All is compiled again when this file's flags change, or when others are given than last time.
# Giving none changes nothing, so that 'sudo make install' installs what was built.
FLAGS_own = $(strip $(NVX_CFLAGS) $(SIGNAL_CFLAGS) $(DEFAULT_CFLAGS) $(PACKAGE_LIBS))
FLAGS_given = $(strip $(foreach name,CC CFLAGS CPPFLAGS LDFLAGS LDLIBS,\
	$(if $(filter command environment,$(origin $(name))),$(name)=$($(name)))))
STAMPS = $(foreach kind,own given,$(if $(FLAGS_$(kind)),$(BUILD)/flags/$(kind)))
ifneq ($(FLAGS_own),$(strip $(file <$(BUILD)/flags/own)))
.PHONY: $(BUILD)/flags/own
endif
ifneq ($(FLAGS_given),$(strip $(file <$(BUILD)/flags/given)))
.PHONY: $(BUILD)/flags/given
endif

$(STAMPS):
	@mkdir -p $(@D)
	@printf '%s\n' '$(subst ','\'',$(FLAGS_$(@F)))' >$@

$(BUILD)/obj/%.o: %.c $(STAMPS)
	@mkdir -p $(@D)
	$(CC) $(NVX_CFLAGS) $(CPPFLAGS) $(CFLAGS) $(LAYER_CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/obj/lib/signal/%.o $(BUILD)/obj/lib/combine/%.o $(BUILD)/obj/lib/audio/pcm.o: \
	LAYER_CFLAGS = $(SIGNAL_CFLAGS)
$(BUILD)/obj/lib/signal/trellis.o: LAYER_CFLAGS += $(TRELLIS_CFLAGS)

$(LIBRARY): $(call objects,$(LIB_SOURCES))
$(MODULES): $(call objects,$(filter-out %/main.c,$(wildcard cmd/*/*.c)))
$(LIBRARY) $(MODULES):
	$(RM) $@
	$(AR) rcs $@ $^

.SECONDEXPANSION:
$(PROGRAMS): $(BUILD)/bin/%: $$(call objects,$$(wildcard cmd/$$*.c cmd/$$*/*.c)) $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK)

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(MODULES) $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK)

# By way of the environment, a path may hold any character.
export PREFIX DESTDIR
install: all
	@share/packaging/install $(BUILD)

uninstall:
	@share/packaging/install --remove

debian_flags = $1="$$(DEB_BUILD_MAINT_OPTIONS=hardening=+all dpkg-buildflags --get $1)"
deb:
	@command -v dpkg-buildflags >/dev/null || \
		{ echo 'make deb needs dpkg-dev: sudo apt install dpkg-dev' >&2; exit 1; }
	$(MAKE) BUILD=$(BUILD)/deb $(foreach name,CFLAGS CPPFLAGS LDFLAGS,$(call debian_flags,$(name)))
	share/packaging/deb $(BUILD)/deb $(VERSION) $(BUILD)

TESTS ?= tests
# Many tests wait on timers and ports rather than compute, so more files run than there are cores.
BATS_JOBS = $(if $(shell command -v parallel),\
	--jobs $$(($$(nproc) * 2)) --no-parallelize-within-files)
test: all tools
	NVX_BUILD="$(abspath $(BUILD))" bats $(BATS_JOBS) $(BATS_FLAGS) $(TESTS)

# PEER=PATH measures another decoder beside nvx; see share/doc/measurements/performance.md.
bench: all tools
	NVX_BUILD="$(abspath $(BUILD))" tests/bench/run $(BUILD)/bench

# These two are slow or download much, so they are not part of CI.
test-vm: all
	share/packaging/prepare vm
	$(MAKE) deb
	NVX_BUILD="$(abspath $(BUILD))" tests/vm/run $(BUILD)/vm $(BUILD)/nvx_$(VERSION)_*.deb $(BATS_FLAGS)

test-signalk: all
	share/packaging/prepare signalk
	NVX_BUILD="$(abspath $(BUILD))" tests/signalk-server/run $(BUILD)/signalk

conformance: all tools
	@NVX_BUILD="$(abspath $(BUILD))" tests/conformance

# Most of the tests' time goes to the demodulator, so that keeps its optimisation and leaves pointer
# checks to ASan. The trellis would be twenty times slower; its arrays have fixed sizes.
SANITIZED = BUILD=$(BUILD)/sanitized CFLAGS='-O1 -g1 $(SANITIZE)' TRELLIS_CFLAGS=-fno-sanitize=all \
	SIGNAL_CFLAGS='$(SIGNAL_CFLAGS) -O2 -fno-sanitize=alignment,null,pointer-overflow,object-size'
sanitized:
	$(MAKE) $(SANITIZED) all tools

# Reports go to files, since a test does not see the exit status of every program in its pipes.
test-sanitized:
	reports=$$(mktemp -d) && trap 'rm -r "$$reports"' EXIT && \
		{ NVX_REPORTS=$$reports $(MAKE) $(SANITIZED) test; status=$$?; } && \
		! grep -rhE -A30 'ERROR: [A-Za-z]+Sanitizer:|runtime error:' "$$reports" && exit $$status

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

PYTHON_FILES = $(sort $(wildcard tests/*/*.py) $(shell grep -rlI '^\#!.*python3' tests))
# Debian's Python, which has Debian's NumPy and SciPy.
PYTHON ?= /usr/bin/python3
lint-python:
	$(PYTHON) -m flake8 --max-line-length 120 $(PYTHON_FILES)
	$(PYTHON) -m mypy --cache-dir $(BUILD)/mypy --scripts-are-modules --ignore-missing-imports \
		--disallow-untyped-defs --disallow-incomplete-defs $(PYTHON_FILES)

# Debian's eslint and tsc are too old for the page's JavaScript, so npm provides them.
NODE_MODULES = $(BUILD)/js/node_modules
$(NODE_MODULES): .ci/js/package.json
	@mkdir -p $(@D) && cp $< $(@D)
	npm install --prefix $(@D) --silent --ignore-scripts --no-audit --no-fund && touch $@

lint-js: $(NODE_MODULES)
	$</.bin/prettier --log-level warn --print-width 100 --tab-width 4 --check \
		share/web/*.js share/web/*.css
	NODE_PATH=$< $</.bin/eslint --config .ci/js/eslint.config.cjs share/web
	$</.bin/tsc --noEmit --allowJs --checkJs --strict --target es2022 --module preserve \
		--allowUmdGlobalAccess --typeRoots $</@types --skipLibCheck share/web/*.js

lint: lint-c lint-js lint-scripts lint-python lint-man

lint-deb: deb
	lintian --fail-on error,warning $(BUILD)/nvx_$(VERSION)_*.deb

clean:
	$(RM) -r $(BUILD)

-include $(SOURCES:%.c=$(BUILD)/obj/%.d)

.PHONY: all tools install uninstall deb test sanitized test-sanitized bench conformance clean
.PHONY: test-vm test-signalk
.PHONY: lint lint-c lint-js lint-scripts lint-python lint-man lint-deb
.SECONDARY:
.DELETE_ON_ERROR:
