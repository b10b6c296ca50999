# The variables of a study. A Makefile that takes others sets VARIABLES first. See opam-study(7).

CYCLES ?= 1000
SEED ?= 1
PLOTS ?= 60
P_VALUE ?= auto
VARIABLES ?= SUBJECTS SETTINGS RUNS SETS BASELINES DEFINITIONS P_VALUE ATTACK PLOTS

# `make -C` leaves PWD as the caller had it.
override CALLER := $(value PWD)

# Make would expand a $(...) in a file's name on its way to the scripts.
verbatim = $(foreach name,$(1),$(eval override export $(name) := $$(value $(name)))$(eval KNOWN += $(name)))
KNOWN :=
$(call verbatim,CALLER METHODS CYCLES SEED FLAGS OUT CACHE HOSTS JOBS OPAM_BIN $(VARIABLES))
# Those above are no longer the command line's.
export KNOWN
export UNKNOWN = $(foreach name,$(.VARIABLES),$(if $(findstring command line,$(origin $(name))),$(name)))
MAKEOVERRIDES :=

# GNU parallel shares out the cores, and knows nothing of make's jobs.
.NOTPARALLEL:
