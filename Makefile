# `make` builds libopam.a and the commands in bin/. See README.md for the other targets.

CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
TEST_JOBS ?= 1
# These take half of the time, so test-quick leaves them to test-slow.
SLOW_BATS := $(addprefix tests/commands/,docs.bats faults.bats limits.bats study.bats study-hosts.bats study-methods.bats)
SLOW_SUITES := $(addprefix tests/,search/test_promises adversary/test_stress search/test_methods \
	analysis/test_worst_cases analysis/test_soundness assign/test_every_system assign/test_optimal)
BATS_FILES := tests/commands
BUILD ?= build
# Another BUILD, such as a sanitised one, keeps its products to itself.
BIN := $(if $(filter build,$(BUILD)),bin,$(BUILD)/bin)
LIBRARY := $(if $(filter build,$(BUILD)),libopam.a,$(BUILD)/libopam.a)

# `make install` keeps the flags of the last build, unless its command line gives others.
FLAG_NAMES := CC CPPFLAGS CFLAGS LDFLAGS LDLIBS
ifeq ($(MAKECMDGOALS)$(wildcard $(BUILD)/flags),install$(BUILD)/flags)
$(foreach name,$(FLAG_NAMES),$(eval $(name) := $$(shell sed -n 's/^$(name)=//p' $(BUILD)/flags)))
endif

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wformat=2 -Wvla -Wcast-qual \
	-Wstrict-prototypes -Wmissing-prototypes -Wno-missing-field-initializers
# Fused multiply-adds would make fs differ from one processor to the next.
REQUIRED := -std=c11 -D_XOPEN_SOURCE=700 -D_DARWIN_C_SOURCE -Ilib -I. -pthread -ffp-contract=off
COMPILE = $(CC) $(REQUIRED) $(WARNINGS) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) -pthread $(CFLAGS) $(LDFLAGS)
SYSTEM_LIBS := -lcsv -lm$(if $(findstring darwin,$(shell $(CC) -dumpmachine 2>&1)), -liconv)
LIBS = $(SYSTEM_LIBS) $(LDLIBS)

VERSION := $(shell sed -n 's/.*define OPAM_VERSION "\(.*\)"/\1/p' lib/opam.h)
objects = $(patsubst %.c,$(BUILD)/%.o,$(1))
# What prints, or starts other programs, stays out of the library.
CLI_SOURCES := $(wildcard lib/cli/*.c lib/plot/*.c lib/formats/document/*.c)
# So do other tools' formats: only opam-convert needs expat and libzip.
FORMAT_SOURCES := $(filter-out $(CLI_SOURCES),$(wildcard lib/formats/*.c lib/formats/*/*.c))
FORMAT_CFLAGS := $(shell $(PKG_CONFIG) --cflags expat libzip 2>/dev/null)
FORMAT_LIBS := $(shell $(PKG_CONFIG) --libs expat libzip 2>/dev/null || echo -lexpat -lzip)
LIBRARY_SOURCES := $(filter-out $(CLI_SOURCES) $(FORMAT_SOURCES),$(wildcard lib/*.c lib/*/*.c lib/*/*/*.c))
COMMANDS := $(patsubst bin/%.c,$(BIN)/%,$(wildcard bin/opam-*.c))
SCRIPTED := $(patsubst bin/%.sh,$(BIN)/%,$(wildcard bin/opam-*.sh))
# Only the scripts of a study call these.
STUDY_TOOLS := $(BIN)/opam-study-split $(BIN)/opam-study-table
TEST_SUPPORT := $(call objects,$(wildcard tests/support/*.c))
TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/*/test_*.c))

.PHONY: all install uninstall dist clean FORCE
.PHONY: check test-quick test-slow
.PHONY: test test-library test-commands test-reference test-install coverage bench lint
.DELETE_ON_ERROR:
.SECONDARY:

all: $(LIBRARY) $(COMMANDS) $(SCRIPTED) $(STUDY_TOOLS)

# Building

$(LIBRARY): $(call objects,$(LIBRARY_SOURCES))
	rm -f $@
	$(AR) rcs $@ $^

$(BUILD)/libcli.a: $(call objects,$(CLI_SOURCES))
	rm -f $@
	$(AR) rcs $@ $^

$(COMMANDS) $(STUDY_TOOLS): $(BUILD)/libcli.a $(LIBRARY)
	$(LINK) -o $@ $(filter %.o,$^) $(filter %.a,$^) $(OWN_LIBS) $(LIBS)

# opam-NAME is its main, and all that lies in bin/NAME/.
$(foreach name,$(COMMANDS:$(BIN)/opam-%=%),$(eval \
	$(BIN)/opam-$(name): $(call objects,bin/opam-$(name).c $(wildcard bin/$(name)/*.c))))
$(BIN)/opam-study-split: $(call objects,bin/study/split.c)
$(BIN)/opam-study-table: $(call objects,$(filter-out %/split.c,$(wildcard bin/study/*.c)))
$(BIN)/opam-convert: $(call objects,$(FORMAT_SOURCES))
$(BIN)/opam-convert: OWN_LIBS = $(FORMAT_LIBS)

$(SCRIPTED): $(BIN)/%: bin/%.sh
	@mkdir -p $(@D)
	cp $< $@ && chmod +x $@

$(call objects,$(FORMAT_SOURCES)): OWN_CFLAGS = $(FORMAT_CFLAGS)
$(call objects,$(FORMAT_SOURCES)): | $(BUILD)/format-libs.probe

$(BUILD)/format-libs.probe: $(BUILD)/flags
	@echo 'int main(void) { return !XML_ExpatVersion() || !zip_libzip_version(); }' | \
	    $(LINK) $(CPPFLAGS) $(FORMAT_CFLAGS) -include expat.h -include zip.h -x c - -o $@ $(FORMAT_LIBS) || \
	    { echo 'opam-convert needs expat and libzip: install libexpat1-dev and libzip-dev, or run' \
	        'scripts/bootstrap; make -k builds the other commands without them' >&2; exit 1; }

$(BUILD)/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(COMPILE) $(OWN_CFLAGS) -MMD -MP -c -o $@ $<

# Changes when the flags do, so that everything is rebuilt with them.
define NEWLINE


endef
$(BUILD)/flags: export FLAGS = $(REQUIRED) $(WARNINGS)$(subst $(NEWLINE) ,$(NEWLINE),$(foreach \
	name,$(FLAG_NAMES),$(NEWLINE) $(name)=$(strip $($(name)))))
$(BUILD)/flags: FORCE
	@mkdir -p $(@D)
	@printf '%s\n' "$$FLAGS" | cmp -s - $@ || { \
	    command -v $(firstword $(CC)) >/dev/null || \
	        { echo 'A C compiler is missing: install gcc, or run scripts/bootstrap' >&2; exit 1; }; \
	    echo 'int main(void) { return csv_init(0, 0) == 0; }' | \
	        $(LINK) $(CPPFLAGS) -include csv.h -x c - -o $@.probe $(LIBS) || \
	        { echo 'libcsv is missing: install libcsv-dev, or run scripts/bootstrap' >&2; exit 1; }; \
	    printf '%s\n' "$$FLAGS" >$@; }

clean:
	rm -rf $(BUILD) $(LIBRARY) $(COMMANDS) $(SCRIPTED) $(STUDY_TOOLS) opam-$(VERSION).tar.gz

# Installing

# The GNU directory variables. Not every shell expands the ~ in PREFIX=~/.local.
PREFIX ?= /usr/local
prefix = $(PREFIX)
exec_prefix = $(prefix)
bindir = $(exec_prefix)/bin
libexecdir = $(exec_prefix)/libexec
libdir = $(exec_prefix)/lib
includedir = $(prefix)/include
datarootdir = $(prefix)/share
datadir = $(datarootdir)
mandir = $(datarootdir)/man
INSTALL = install
INSTALL_PROGRAM = $(INSTALL)
INSTALL_DATA = $(INSTALL) -m 644

from_home = $(patsubst ~/%,$(HOME)/%,$(1))
full = $(if $(filter-out /% ~/%,$(firstword $(1))),$(CURDIR)/)$(call from_home,$(1))
staged = "$(DESTDIR)$(call full,$(1))"
PAGES := $(notdir $(wildcard man/*.[1-9]))
# Deeper files are the results of studies.
EXAMPLES_AND_SCRIPTS = $(shell find examples scripts -maxdepth 2 -type f ! -name '.*')
SHARED = $(filter-out scripts/bootstrap scripts/bench scripts/completion.bash,$(EXAMPLES_AND_SCRIPTS))

# $(call each_installed,ACTION) makes a line of ACTION(source, folder, name) for every file.
define each_installed
$(foreach file,$(COMMANDS) $(SCRIPTED),$(call $(1),$(file),$(bindir),$(notdir $(file))))
$(foreach file,$(STUDY_TOOLS),$(call $(1),$(file),$(libexecdir)/opam,$(notdir $(file))))
$(call $(1),$(LIBRARY),$(libdir),libopam.a)
$(call $(1),lib/libopam.pc.in,$(libdir)/pkgconfig,libopam.pc)
$(call $(1),lib/opam.h,$(includedir),opam.h)
$(foreach page,$(PAGES),$(call $(1),man/$(page),$(mandir)/man$(subst .,,$(suffix $(page))),$(page)))
$(foreach name,$(notdir $(COMMANDS) $(SCRIPTED)),$(call \
    $(1),scripts/completion.bash,$(datadir)/bash-completion/completions,$(name)))
$(foreach file,$(SHARED),$(call $(1),$(file),$(datadir)/opam/$(dir $(file)),$(notdir $(file))))
endef

define install_file
@umask 022 && mkdir -p $(call staged,$(2)) && \
    $(if $(filter $(COMMANDS) $(STUDY_TOOLS),$(1)),$(INSTALL_PROGRAM),$(INSTALL_DATA)) $(1) $(call staged,$(2)/$(3))
@test ! -x $(1) || chmod 755 $(call staged,$(2)/$(3))

endef

define remove_file
@rm -f $(call staged,$(2)/$(3))

endef

# The studies read where their commands are from this file.
FOLDERS = $(call staged,$(datadir)/opam/scripts/folders)

install: all
	$(call each_installed,install_file)
	@{ printf '%s\n' $(foreach name,prefix includedir libdir,"$(name)=$(call full,$($(name)))") | sed 's/ /\\ /g'; \
	    sed 's/@VERSION@/$(VERSION)/; s/@LIBS@/$(SYSTEM_LIBS)/' lib/libopam.pc.in; \
	    } >$(call staged,$(libdir)/pkgconfig/libopam.pc)
	@umask 022 && echo "$(call full,$(bindir)):$(call full,$(libexecdir))/opam" >$(FOLDERS)
	@echo Installed in $(call staged,$(prefix))

uninstall:
	$(call each_installed,remove_file)
	@rm -f $(FOLDERS)
	@test ! -d $(call staged,$(datadir)/opam) || find $(call staged,$(datadir)/opam) -type d -empty -delete
	@rmdir $(call staged,$(libexecdir)/opam) 2>/dev/null || true

DISTRIBUTED = Makefile LICENSE $(wildcard README.md .clang-* .shellcheckrc bin/*.c bin/*.sh bin/*/*.[ch]) $(EXAMPLES_AND_SCRIPTS) \
	$(shell find lib man tests -type f ! -name '.*.sw?')

# The same sources give the same bytes. An unpacked archive keeps the commit's time on its files.
SOURCE_DATE_EPOCH ?= $(shell test -e .git && git log -1 --format=%ct || date -r Makefile +%s)

dist:
	@tar --create --use-compress-program='gzip -n' --file opam-$(VERSION).tar.gz --format=ustar \
	    --owner=0 --group=0 --numeric-owner --mode=u+w,go-w,a+rX --mtime=@$(SOURCE_DATE_EPOCH) \
	    --transform 's,^,opam-$(VERSION)/,' $(sort $(DISTRIBUTED))
	@echo opam-$(VERSION).tar.gz

# Testing

# The tests run make themselves, and ours must not reach it.
WITH_COMMANDS = env -u MAKEFLAGS -u MFLAGS -u MAKELEVEL PATH="$(abspath $(BIN)):$$PATH"
BATS = $(WITH_COMMANDS) bats --print-output-on-failure $(BATS_FLAGS) \
	$(if $(filter-out 1,$(TEST_JOBS)),--jobs $(TEST_JOBS) --no-parallelize-within-files)

$(BUILD)/tests/%.o: tests/%.c $(BUILD)/flags
	@mkdir -p $(@D)
	@$(PKG_CONFIG) --exists check || \
	    { echo 'Check is missing: install check and pkg-config, or run scripts/bootstrap test' >&2; exit 1; }
	$(CC) $(REQUIRED) -Wall -Wextra -Wno-missing-field-initializers -Itests $(CPPFLAGS) $(CFLAGS) \
	    $$($(PKG_CONFIG) --cflags check) -MMD -MP -c -o $@ $<

$(TESTS): %: %.o $(TEST_SUPPORT) $(BUILD)/libcli.a $(LIBRARY)
	$(LINK) -o $@ $^ $$($(PKG_CONFIG) --libs check) $(LIBS)

check test: test-library test-commands

test-library: $(TESTS:%=%.run)

test-quick: all $(filter-out $(SLOW_SUITES:%=$(BUILD)/%.run),$(TESTS:%=%.run))
	$(MAKE) test-commands BATS_FILES='$(filter-out $(SLOW_BATS),$(wildcard tests/commands/*.bats))'

test-slow: all $(SLOW_SUITES:%=$(BUILD)/%.run)
	$(MAKE) test-commands BATS_FILES='$(SLOW_BATS)'

$(TESTS:%=%.run): %.run: % FORCE
	@$<

test-commands: all
	@command -v bats >/dev/null || \
	    { echo 'bats is missing: install bats, or run scripts/bootstrap test' >&2; exit 1; }
	$(BATS) $(BATS_FILES)

# Needs REFERENCE_DATA, the folder of other tools' answers.
test-reference: all
	$(BATS) tests/reference

# Needs git and a C++ compiler.
test-install:
	$(BATS) tests/install

coverage:
	rm -rf $(BUILD)/coverage
	$(MAKE) BUILD=$(BUILD)/coverage CFLAGS='-O1 --coverage -fprofile-update=atomic' \
	    test $(if $(REFERENCE_DATA),test-reference)
	gcov --no-output $(patsubst %.c,$(BUILD)/coverage/%.o,$(LIBRARY_SOURCES) $(FORMAT_SOURCES)) | awk -f tests/coverage.awk

# Variables given to make reach the script through the environment.
bench: all
	$(WITH_COMMANDS) scripts/bench

-include tests/fuzz/fuzz.mk

# Linting

C_FILES = $(shell find bin lib tests examples -name '*.[ch]')
SHELL_FILES = $(shell find tests scripts -name '*.bats' -o -name '*.bash'; \
	grep -rIlE '^\#!.*\<(ba)?sh$$' scripts examples $(wildcard bin/*.sh) $(wildcard .ci))
TIDY_CHECKS := $(addsuffix .tidy,$(filter %.c,$(C_FILES)))
.PHONY: lint-format lint-shell lint-manual $(TIDY_CHECKS)

lint: lint-format lint-shell lint-manual $(TIDY_CHECKS)

lint-format:
	@clang-format --dry-run --Werror $(C_FILES)

lint-shell:
	@shellcheck --external-sources $(sort $(SHELL_FILES))

# A sentence may keep its line, and other projects' pages need not be installed. The two streams
# are taken in turn, since together they would cut each other's lines.
lint-manual:
	@cd man && ! { mandoc -Tlint -Wstyle $(PAGES) 2>/dev/null; mandoc -Tlint -Wstyle $(PAGES) 2>&1 >/dev/null; } | \
	    awk '!/longer than 80|manual not found|outdated mandoc.db/ || /Xr (lib)?opam/' | grep .

# The analyser's default depth takes six times as long.
$(TIDY_CHECKS): %.tidy:
	@clang-tidy --quiet $* -- $(REQUIRED) $(FORMAT_CFLAGS) -Itests -fno-caret-diagnostics \
	    -Xclang -analyzer-config -Xclang max-nodes=40000

-include $(wildcard $(BUILD)/*/*.d $(BUILD)/*/*/*.d $(BUILD)/*/*/*/*.d)
