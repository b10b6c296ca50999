# The share of generated systems that each method proves schedulable, against their load:
#
#     make -C examples/acceptance GEN='-u 0.5..1:0.05 -n 10' COUNT=1000 METHODS='dm opa' OUT=dir
#
# It writes acceptance.csv, weighted.csv and acceptance.pdf. opam-study(7) describes every variable.

GEN ?= -u 0.5..1:0.05 --deadlines constrained
COUNT ?= 1000
METHODS ?= rm dm opa
OUT ?= acceptance-results

VARIABLES := GEN COUNT
SCRIPTS := $(dir $(lastword $(MAKEFILE_LIST)))../../scripts
include $(SCRIPTS)/study/variables.mk

.PHONY: all
all:
	@$(SCRIPTS)/study/acceptance
