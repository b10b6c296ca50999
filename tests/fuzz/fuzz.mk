# `make fuzz` runs each tests/fuzz/fuzz_NAME.c for FUZZ_SECONDS under ASan and UBSan, and
# `make fuzz-NAME` runs one. Corpora and findings stay in build/fuzz, so a later run goes on from them.

FUZZ_SECONDS ?= 600
FUZZ_CC ?= clang
FUZZ_BUILD := build/fuzz
FUZZ_CFLAGS := -O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all
FUZZ_NAMES := $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))

# Those of other tools' formats need longer inputs, and link what opam-convert does.
FUZZ_FORMATS := amalthea dbc exports mast ods simso xlsx
FUZZ_LENGTH = $(if $(filter $*,$(FUZZ_FORMATS)),8192,1024)

.PHONY: fuzz fuzzers $(FUZZ_NAMES:%=fuzz-%)

fuzz: $(FUZZ_NAMES:%=fuzz-%)

fuzzers:
	@command -v $(FUZZ_CC) >/dev/null || \
	    { echo 'libFuzzer is missing: install clang and libclang-rt-dev' >&2; exit 1; }
	$(MAKE) BUILD=$(FUZZ_BUILD) CC=$(FUZZ_CC) CFLAGS='$(FUZZ_CFLAGS)' \
	    $(FUZZ_NAMES:%=$(FUZZ_BUILD)/fuzz_%)

$(FUZZ_NAMES:%=fuzz-%): fuzz-%: fuzzers
	@mkdir -p $(FUZZ_BUILD)/corpus/$* $(FUZZ_BUILD)/findings
	$(FUZZ_BUILD)/fuzz_$* -max_total_time=$(FUZZ_SECONDS) -max_len=$(FUZZ_LENGTH) -timeout=60 \
	    -dict=tests/fuzz/words.dict -artifact_prefix=$(FUZZ_BUILD)/findings/$*- \
	    -print_final_stats=1 $(FUZZ_BUILD)/corpus/$* $(wildcard tests/fuzz/seeds/$*)

$(FUZZ_NAMES:%=$(BUILD)/fuzz_%): $(BUILD)/%: $(BUILD)/tests/fuzz/%.o \
		$(call objects,tests/fuzz/fuzzing.c tests/support/retell.c) $(BUILD)/libcli.a $(LIBRARY)
	$(LINK) -fsanitize=fuzzer -o $@ $(filter %.o,$^) $(filter %.a,$^) $(FUZZ_LIBS) $(LIBS)

$(FUZZ_FORMATS:%=$(BUILD)/fuzz_%): FUZZ_LIBS = $(FORMAT_LIBS)
$(FUZZ_FORMATS:%=$(BUILD)/fuzz_%): $(call objects,tests/fuzz/importing.c $(FORMAT_SOURCES))
$(BUILD)/fuzz_lists: $(call objects,bin/gen/lists.c)
$(BUILD)/fuzz_results: $(call objects,$(wildcard bin/metrics/*.c))
