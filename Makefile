# Snakemake needs `immutables`, which has no wheel for Python 3.14: prefer one that needs no compiler.
# h5py has none for 3.15.
PYTHON ?= $(or $(firstword $(foreach python,python3 python3.13 python3.12 python3.11,$(shell \
	$(python) -c 'import sys; assert (3, 11) <= sys.version_info < (3, 14)' 2>/dev/null \
	&& echo $(python)))),python3)
OWN_UV := $(if $(shell command -v uv),,.uv/bin/uv)
UV := $(or $(OWN_UV),uv)
ENV := .venv/.installed
# A virtual environment holds its own path, so one that was moved or copied is made again.
HERE := $(shell pwd -P)
ifneq ($(shell cat $(ENV) 2>/dev/null),$(HERE))
.PHONY: $(ENV)
CLEAR := rm -rf .venv
endif
export PATH := $(CURDIR)/.venv/bin:$(PATH)

.PHONY: all paper env test test-slow lint verify proofs site report notebooks benchmark lock rule-graph

all: $(ENV)
	@.venv/bin/snakemake

paper: $(ENV)
	@.venv/bin/snakemake statements

env: $(ENV)

test: $(ENV)
	.venv/bin/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

test-slow: $(ENV)
	.venv/bin/pytest -m slow --numprocesses auto --maxprocesses 4 --dist loadgroup

lint: $(ENV)
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports
	.venv/bin/snakefmt --check Snakefile workflow
	.venv/bin/snakemake --lint

verify: $(ENV)
	.venv/bin/snakemake verify

proofs: $(ENV)
	.venv/bin/snakemake proofs

site: $(ENV)
	@.venv/bin/snakemake site

report: all
	.venv/bin/snakemake --report report.html

notebooks: all
	.venv/bin/jupyter lab notebooks

benchmark: $(ENV)
	.venv/bin/python benchmarks/first_use.py
	.venv/bin/python benchmarks/run.py
	.venv/bin/python benchmarks/tables.py

# The README's picture. It needs Graphviz. It leaves out the rules that only gather others' files,
# and each arrow that a longer path implies.
rule-graph: $(ENV)
	.venv/bin/snakemake --rulegraph \
		| gvpr -c 'N{color = "#0072B2"} N[label == "all|gallery|statements*"]{delete($$G, $$)}' \
		| tred | dot -Tpng -Grankdir=LR -Gdpi=110 -Gnodesep=0.15 -Epenwidth=1 -o docs/rule-graph.png

# rfc3987-syntax is an optional part of jsonschema that adds seconds to every start of Snakemake.
lock: | $(OWN_UV)
	$(UV) pip compile pyproject.toml --group pipeline --group peers --group site --group dev --universal \
		--python-version 3.11 --generate-hashes --no-header --quiet \
		--no-emit-package rfc3987-syntax -o requirements.lock

$(ENV): requirements.lock pyproject.toml | $(OWN_UV)
	@"$(PYTHON)" -c 'import sys; sys.exit(None if (3, 11) <= sys.version_info < (3, 15) else \
		"This needs Python 3.11 to 3.14. Choose one with: make PYTHON=python3.13")'
	@echo "Setting up .venv, which takes a minute or two."
	@$(CLEAR)
	@$(UV) venv --quiet --allow-existing --python "$(PYTHON)" .venv
	@$(UV) pip sync --quiet --python .venv --require-hashes --compile-bytecode requirements.lock
	@$(UV) pip install --quiet --python .venv --no-deps --no-build-isolation --editable .
	@.venv/bin/python -m compileall -q src
	@pwd -P > $@

.uv/bin/uv:
	"$(PYTHON)" -m venv .uv
	.uv/bin/python -m pip install --quiet uv
