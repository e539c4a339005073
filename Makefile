# Every target sets up .venv on first use. ARGS goes to the target's main command.
PYTHON ?= python3
ARGS ?=

BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
WORKFLOW := Snakefile workflow/rules
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: demo study test lint format bench lock

demo: .venv/.installed
	$(BIN)/rdarp study demo $(ARGS)

study: .venv/.installed
	$(BIN)/rdarp study $(ARGS)

test: .venv/.installed
	$(BIN)/rdarp compile
	$(BIN)/pytest -n auto --maxprocesses 4 $(ARGS)

lint: .venv/.installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/snakefmt --check $(WORKFLOW)
	$(BIN)/snakemake --lint

format: .venv/.installed
	$(BIN)/ruff format
	$(BIN)/snakefmt $(WORKFLOW)

bench: .venv/.bench-installed
	$(BIN)/python -m benchmarks $(ARGS)

lock: .venv/.installed
	$(INSTALL) uv
	{ head -n 1 constraints.txt && $(BIN)/uv pip compile pyproject.toml --quiet --all-extras \
		--universal --python-version 3.11 --no-header --no-annotate; } > .venv/constraints.txt
	mv .venv/constraints.txt constraints.txt

.venv/.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo 'rdarp needs Python 3.11 or later: make PYTHON=python3.11 $(MAKECMDGOALS)'; exit 1; }
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALL) --editable '.[dev,gurobi,slurm]'
	touch $@

.venv/.bench-installed: .venv/.installed
	$(INSTALL) --editable '.[bench]'
	touch $@
