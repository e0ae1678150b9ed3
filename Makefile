PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
INSTALLED_DEV := .venv/installed-dev
NATIVE := eventsim/kernel/_native.c

.PHONY: demo compiled test test-slow validate stale lint bench pins reference

demo: $(INSTALLED)
	$(BIN)/eventsim run market-lloyds

# Many tests start the command, and Python may have been told to keep no bytecode.
compiled: $(INSTALLED_DEV)
	$(BIN)/python -m compileall -q eventsim

test: compiled
	$(BIN)/pytest -q -n auto --dist worksteal

test-slow: compiled
	$(BIN)/pytest -q -n auto --dist worksteal -m "slow and not long"
	EVENTSIM_PURE=1 $(BIN)/pytest -q -n auto --dist worksteal tests/kernel tests/verbs/test_debugging.py \
		$(addprefix tests/models/market/test_,runs.py mechanics.py coupled.py)

validate: $(INSTALLED_DEV)
	$(BIN)/python -m tests.validation $(ONLY)

stale: $(INSTALLED_DEV)
	$(BIN)/python -m tests.validation --stale

lint: $(INSTALLED_DEV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict eventsim
	$(BIN)/lint-imports
	$(CC) -std=c11 -O2 -Wall -Wextra -Wpedantic -Wconversion -Werror -c $(NATIVE) -o /dev/null \
		-isystem "$$($(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("include"))')"

bench: $(INSTALLED_DEV)
	$(BIN)/python -m tests.benchmarks $(ONLY)

# After a deliberate change of results: pin the bundled scenarios' new digests.
pins: $(INSTALLED_DEV)
	$(BIN)/python -m tests.pins

reference: $(INSTALLED_DEV)
	$(BIN)/python -m tests.reference

$(BIN)/python:
	$(PYTHON) -m venv .venv

$(INSTALLED): pyproject.toml $(NATIVE) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(INSTALLED_DEV): pyproject.toml $(NATIVE) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ $(INSTALLED)
