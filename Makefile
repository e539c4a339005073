# Every target sets up .venv on first use. ARGS goes to the target's main command.
PYTHON ?= python3
ARGS ?=

BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile -c constraints.txt
WORKFLOW := Snakefile workflow/rules
PROPERTY_TESTS := tests/solver/pricing tests/solver/core tests/solver/local
QUICK_PRICING_TESTS := tests/solver/pricing -k 'guards or each_type or outgrow or short_of_room'
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: demo study test test-bounds coverage lint format bench lock

demo: .venv/.installed
	$(BIN)/rdarp study demo $(ARGS)

study: .venv/.installed
	$(BIN)/rdarp study $(ARGS)

test: .venv/.installed
	$(BIN)/rdarp compile
	$(BIN)/pytest -n auto --maxprocesses 4 $(ARGS)

# Kernels check no index unless asked to. This compiles them a second time.
test-bounds: .venv/.installed
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest $(or $(ARGS),$(PROPERTY_TESTS))

# Compiled code is not traced, so the kernels run as plain Python, which only quick tests bear.
coverage: .venv/.installed
	NUMBA_DISABLE_JIT=1 $(BIN)/pytest --cov-report=term-missing:skip-covered \
		-W ignore::RuntimeWarning $(or $(ARGS),--cov=rdarp/solver/pricing $(QUICK_PRICING_TESTS))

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
