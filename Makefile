# `make` leaves ./spnrare; all else that is built goes under build/.
VERSION := 0.2.0
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g
PYTHON ?= python3

# A step prints one short line; with V=1 its command instead, and under -s nothing.
SILENT := $(findstring s,$(firstword -$(MAKEFLAGS)))
VERBOSE := $(filter-out 0,$(V))
Q := $(if $(VERBOSE),,@)
step = $(Q)$(if $(VERBOSE)$(SILENT),,echo '$(1) $(2)';)

MAKEFLAGS += --no-builtin-rules --no-print-directory

# SANITIZE=1 builds beside the plain objects, with ASan and UBSan. WERROR=1 makes warnings fatal.
# SANITIZE=thread serves `make race-test`. The choice among a function's clones would run before
# ThreadSanitizer has started, so there are none.
ifeq ($(SANITIZE),thread)
BUILD := build/thread
PROGRAM := $(BUILD)/spnrare
MODE_FLAGS := -O1 -g1 -fsanitize=thread '-Dtarget_clones(...)='
else ifdef SANITIZE
BUILD := build/sanitize
PROGRAM := $(BUILD)/spnrare
MODE_FLAGS := -O1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
else
BUILD := build/plain
PROGRAM := spnrare
endif

# MPI=1 changes one object, which is named for the MPI library that it is compiled against. The
# stamp has the program linked again when the choice changes. The wrappers of Open MPI and MPICH
# both answer -show with a compiler and its flags.
MPICC ?= mpicc
MPI_COMMAND = $(or $(shell $(MPICC) -show),$(error MPI=1 needs $(MPICC): run `make deps MPI=1`, or set MPICC))
MPI_COMPILE = $(patsubst -I%,-isystem %,$(filter -I% -D% -pthread,$(MPI_COMMAND)))
MPI_LINK = $(filter-out -I% -D%,$(wordlist 2,999,$(MPI_COMMAND)))
MPI_SUFFIX := $(if $(MPI),-mpi$(firstword $(shell $(MPICC) -show 2>/dev/null | cksum)))
STAMP := $(BUILD)/$(notdir $(PROGRAM)).linked$(MPI_SUFFIX).stamp

WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
            -Wformat=2 -Wno-format-truncation -Wvla $(if $(WERROR),-Werror)
XML_FLAGS := $(patsubst -I%,-isystem %,$(shell pkg-config --cflags libxml-2.0 2>/dev/null || echo -I/usr/include/libxml2))
DEFINES := -I. -I$(BUILD) $(XML_FLAGS) -D_XOPEN_SOURCE=700 -DSPNRARE_VERSION='"$(VERSION)"'
# No fused multiply-add: a seed gives the same digits on every processor.
LANGUAGE := -std=c11 -fopenmp -ffp-contract=off
COMPILE = $(CC) $(LANGUAGE) $(DEFINES) $(CPPFLAGS) $(CFLAGS) $(MODE_FLAGS) -MMD -MP
LINK = $(CC) -fopenmp $(CFLAGS) $(MODE_FLAGS) $(LDFLAGS) -Wl,--as-needed
LIBRARIES := -lglpk -lamd -lgsl -lgslcblas -ljansson -lxml2 -lm

sources_in = $(sort $(wildcard $(foreach d,$(1),$(d)/*.c $(d)/*/*.c $(d)/*/*/*.c)))
objects_of = $(patsubst %.c,$(BUILD)/%.o,$(1))
GRAMMARS := $(patsubst %.y,$(BUILD)/%.c,$(wildcard parser/*/*.y))
GENERATED := $(GRAMMARS) $(patsubst %.l,$(BUILD)/%.c,$(wildcard parser/*/*.l))
LIBRARY_OBJECTS := $(call objects_of,$(call sources_in,model parser zones sim study)) $(GENERATED:.c=.o)
CLI_OBJECTS := $(patsubst %/ranks.o,%/ranks$(MPI_SUFFIX).o,$(call objects_of,$(call sources_in,cli)))
SUPPORT_OBJECTS := $(call objects_of,$(wildcard tests/support/*.c))
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/*/test_*.c))
C_FILES := $(call sources_in,model parser zones sim study cli tests)

.PHONY: all deps demo test unit-test cli-test race-test calibrate hunt papers bench format lint lint-scripts install uninstall dist deb clean
.SECONDARY: $(GENERATED)
.PRECIOUS: build/fuzz/read-%
.DELETE_ON_ERROR:

all: $(PROGRAM)

deps:
	@tools/deps $(if $(MPI),$(if $(shell command -v $(MPICC)),,libopenmpi-dev openmpi-bin))

# `make -j deps test` must install before it compiles.
ifneq ($(filter deps,$(MAKECMDGOALS)),)
test $(GENERATED) $(CLI_OBJECTS) $(call objects_of,$(C_FILES)): | deps
endif

demo: $(PROGRAM)
	./$(PROGRAM) nets/tandem.spn
	./$(PROGRAM) compare nets/tandem.spn -D n=10

$(PROGRAM): $(CLI_OBJECTS) $(BUILD)/libspnrare.a $(STAMP)
	$(call step,LD,$@)$(LINK) -o $@ $(filter-out $(STAMP),$^) $(LIBRARIES) $(if $(MPI),$(MPI_LINK))

$(STAMP):
	@mkdir -p $(@D)
	@$(RM) $(BUILD)/$(notdir $(PROGRAM)).*.stamp
	@touch $@

$(BUILD)/cli/jobs/ranks-mpi%.o: cli/jobs/ranks.c Makefile
	@mkdir -p $(@D)
	$(call step,CC,$<)$(COMPILE) $(WARNINGS) -DWITH_MPI $(MPI_COMPILE) -c -o $@ $<

$(BUILD)/libspnrare.a: $(LIBRARY_OBJECTS)
	$(Q)$(RM) $@
	$(call step,AR,$@)$(AR) rcs $@ $^

$(BUILD)/%.o: %.c Makefile | $(GRAMMARS)
	@mkdir -p $(@D)
	$(call step,CC,$<)$(COMPILE) $(WARNINGS) -c -o $@ $<

# flex and bison do not write code that passes -Wconversion.
$(GENERATED:.c=.o): %.o: %.c Makefile | $(GENERATED)
	$(call step,CC,$<)$(COMPILE) -Wall $(if $(WERROR),-Werror) -c -o $@ $<

$(BUILD)/%.c: %.y
	@mkdir -p $(@D)
	$(call step,BISON,$<)bison -Wall -Werror --defines=$(@:.c=.h) -o $@ $<

$(BUILD)/%.c: %.l
	@mkdir -p $(@D)
	$(call step,FLEX,$<)flex -o $@ $<

$(UNIT_TESTS): %: %.o $(SUPPORT_OBJECTS) $(BUILD)/libspnrare.a
	$(call step,LD,$@)$(LINK) -o $@ $^ -lcmocka $(LIBRARIES)

# tests/support/host.c has their clock.
$(BUILD)/tests/library/%: private LINK += -Wl,--wrap=seconds_now

# A locale with a decimal comma.
$(BUILD)/tests/library/test_host: | build/locale/tr_TR/LC_NUMERIC
build/locale/%/LC_NUMERIC:
	@mkdir -p build/locale
	$(call step,LOCALE,$*)localedef -i $* -f ISO-8859-9 $(@D)

# It is linked without libgomp; tests/library/plain_threads.c says why.
RACE_TEST := build/thread/tests/library/races
$(RACE_TEST): $(call objects_of,tests/library/test_threads.c tests/library/plain_threads.c) \
              $(SUPPORT_OBJECTS) $(BUILD)/libspnrare.a
	$(call step,LD,$@)$(filter-out -fopenmp,$(LINK)) -o $@ $^ -lcmocka $(LIBRARIES)

race-test:
	@$(MAKE) SANITIZE=thread $(RACE_TEST)
	$(call step,TEST,$(RACE_TEST))$(RACE_TEST)

# On all cores, unless -j says otherwise.
test:
	@$(MAKE) $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc)) --output-sync=target unit-test cli-test

# A thread that spins while it waits would take a core from the other tests.
unit-test: $(UNIT_TESTS)
	@set -e; for test in $^; do OMP_WAIT_POLICY=passive $$test; done

# Each file is a target of its own, so that `make -j` runs them side by side.
CLI_TESTS := $(basename $(notdir $(wildcard tests/cli/test_*.py)))
.PHONY: $(CLI_TESTS)
cli-test: $(CLI_TESTS)
$(CLI_TESTS): $(PROGRAM)
	$(call step,TEST,tests/cli/$@.py)cd tests/cli && SPNRARE=$(abspath $(PROGRAM)) \
	    SPNRARE_LIBRARY=$(abspath $(BUILD))/libspnrare.a $(PYTHON) -B -m unittest $@

# SEEDS=40 is quicker.
calibrate: $(PROGRAM)
	SPNRARE=$(abspath $(PROGRAM)) $(PYTHON) -B tests/cli/calibration.py $(or $(SEEDS),400) $(ONLY)

hunt: $(PROGRAM)
	SPNRARE=$(abspath $(PROGRAM)) $(PYTHON) -B tests/cli/hunt.py $(or $(FIRST),0) $(or $(CASES),5000) $(METHODS)

papers: $(PROGRAM)
	$(PYTHON) -B tests/bench/papers.py $(abspath $(PROGRAM)) >$(BUILD)/papers.md
	mv $(BUILD)/papers.md doc/reference/papers.md

$(BUILD)/tests/bench/floor: %: %.o $(BUILD)/libspnrare.a
	$(call step,LD,$@)$(LINK) -o $@ $^ $(LIBRARIES)

$(BUILD)/tests/bench/step: %: %.o $(SUPPORT_OBJECTS) $(BUILD)/libspnrare.a
	$(call step,LD,$@)$(LINK) -o $@ $^ -lcmocka $(LIBRARIES)

bench: $(PROGRAM) $(BUILD)/tests/bench/floor $(BUILD)/tests/bench/step
	$(PYTHON) -B tests/bench/bench.py $(abspath $^)
	$(PYTHON) -B tests/bench/solvers.py $(abspath $(PROGRAM))
	$(PYTHON) -B tests/bench/peers.py $(abspath $(PROGRAM))
	$(PYTHON) -B tests/bench/benchmark_set.py $(abspath $(PROGRAM))
	$(PYTHON) -B tests/bench/releases.py $(abspath $(PROGRAM))

STYLED := $(C_FILES) $(wildcard $(addsuffix *.h,$(sort $(dir $(C_FILES)))))

format:
	$(call step,FORMAT,C sources)clang-format -i $(STYLED)

# A file is checked again when its object is rebuilt, that is, when it or a header has changed.
lint: lint-scripts $(patsubst %.c,$(BUILD)/%.tidy,$(C_FILES))
	$(call step,LINT,layout)clang-format --dry-run --Werror $(STYLED)

lint-scripts:
	$(call step,LINT,scripts)tools/lint-scripts

$(BUILD)/%.tidy: $(BUILD)/%.o .clang-tidy
	$(call step,TIDY,$*.c)clang-tidy --quiet $*.c -- $(LANGUAGE) $(DEFINES) 2>$@.log || { cat $@.log; exit 1; }
	@touch $@

$(BUILD)/spnrare.1: $(PROGRAM) tools/manpage
	$(call step,MAN,$@)./$(PROGRAM) --help | tools/manpage $(VERSION) >$@

SHARE = $(DESTDIR)$(PREFIX)/share

install: $(PROGRAM) $(BUILD)/spnrare.1
	install -D -m 755 $(PROGRAM) "$(DESTDIR)$(PREFIX)/bin/spnrare"
	install -D -m 644 -t "$(SHARE)/man/man1" $(BUILD)/spnrare.1
	install -D -m 644 tools/completion.bash "$(SHARE)/bash-completion/completions/spnrare"
	install -D -m 644 -t "$(SHARE)/spnrare/nets" nets/*.*
	install -D -m 644 -t "$(SHARE)/spnrare/nets/large" nets/large/*
	install -D -m 644 -t "$(SHARE)/doc/spnrare" README.md
	for page in doc/README.md doc/*/*; do install -D -m 644 $$page "$(SHARE)/doc/spnrare/$$page" || exit; done

uninstall:
	$(RM) -r "$(DESTDIR)$(PREFIX)/bin/spnrare" "$(SHARE)/spnrare" "$(SHARE)/doc/spnrare" \
	         "$(SHARE)/man/man1/spnrare.1" "$(SHARE)/bash-completion/completions/spnrare"

dist:
	@mkdir -p build
	tar -czf build/spnrare-$(VERSION).tar.gz --owner=0 --group=0 --sort=name --exclude=__pycache__ \
	    --transform='s,^,spnrare-$(VERSION)/,' Makefile README.md .ci .clang-format .clang-tidy \
	    model parser zones sim study cli nets doc tests tools

deb: $(PROGRAM)
	$(RM) -r build/deb build/deb.source
	umask 022 && $(MAKE) install DESTDIR=build/deb PREFIX=/usr
	tools/deb build/deb $(VERSION) build/spnrare_$(VERSION).deb

# `make fuzz-jani FUZZ_SECONDS=60` needs clang. It starts from our own files, and from the nets as
# exported. Put what it finds, once mended, in tests/fuzz/finds/.
FUZZ_SECONDS ?= 600
build/fuzz/read-%: tests/fuzz/read.c $(filter-out %/parallel.c,$(call sources_in,model parser)) $(GENERATED)
	@mkdir -p $(@D)
	$(call step,CC,$@)clang -std=c11 -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all $(DEFINES) \
	      -DFUZZED_PATH='"net.$*"' -o $@ $^ -lgsl -lgslcblas -ljansson -lxml2 -lm

fuzz-%: build/fuzz/read-% $(PROGRAM)
	@mkdir -p build/fuzz/$*
	@for net in $(wildcard nets/*.$* tests/formats/*.$* tests/fuzz/finds/*.$*); do cp $$net build/fuzz/$*; done
	@for net in nets/*.spn; do ./$(PROGRAM) export $$net --to $* -o build/fuzz/$*/exported-$${net#nets/} 2>/dev/null || :; done
	$< build/fuzz/$* -max_total_time=$(FUZZ_SECONDS) -timeout=20 -max_len=8192 -artifact_prefix=build/fuzz/$*-

clean:
	$(RM) -r build spnrare

-include $(patsubst %.o,%.d,$(sort $(call objects_of,$(C_FILES)) $(CLI_OBJECTS)) $(GENERATED:.c=.o))
