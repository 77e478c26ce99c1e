# make fuzz [FUZZ='records sentences'] [FUZZ_SECONDS=600]; see share/doc/measurements/hardening.md.

FUZZ_SOURCES := $(wildcard tests/fuzz/targets/*.c)
FUZZ ?= $(basename $(notdir $(wildcard tests/fuzz/targets/*.c)))
FUZZ_SECONDS ?= 600
FUZZ_CC ?= clang
# Tracing comparisons would take three quarters of the time in the decoders and the alignment.
FUZZ_CFLAGS = -O1 -g1 $(SANITIZE) -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp \
	-Wno-pass-failed

fuzz: fuzzers
	@$(MAKE) --no-print-directory -k $(FUZZ:%=fuzz-run-%)

fuzzers:
	$(MAKE) BUILD=$(BUILD)/fuzz CC='$(FUZZ_CC)' CFLAGS='$(FUZZ_CFLAGS)' \
		$(FUZZ:%=$(BUILD)/fuzz/fuzzers/%)

fuzz-run-%:
	@tests/fuzz/run $(BUILD)/fuzz $* $(FUZZ_SECONDS)

$(BUILD)/fuzzers/%: $(BUILD)/obj/tests/fuzz/targets/%.o $(BUILD)/obj/tests/fuzz/fuzz.o \
		$(BUILD)/obj/tests/fuzz/mutate.o $(MODULES) $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) -fsanitize=fuzzer $(FUZZ_LDFLAGS)

$(BUILD)/fuzzers/recordings $(BUILD)/fuzzers/sigmf: FUZZ_LDFLAGS = -Wl,--wrap=cli_fail

lint-c: $(FUZZ_SOURCES:%.c=$(BUILD)/tidy/%)

-include $(FUZZ_SOURCES:%.c=$(BUILD)/obj/%.d)

.PHONY: fuzz fuzzers
