PYTHON ?= python3
VENV ?= .venv
# Empty PINS installs the newest versions in place of the tested ones.
PINS ?= -c constraints.txt
BIN := $(VENV)/bin

.PHONY: run test lint bench corrections samples manual screenshot

run: $(VENV)/.run
	$(BIN)/wishart-dash serve $(ARGS)

test: $(VENV)/.dev
	sh scripts/ensure-chromium.sh $(BIN)/python
	$(BIN)/pytest -n 2 $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.dev
	$(BIN)/python -m tests.benchmarks.reading
	$(BIN)/python -m tests.benchmarks.fits
	$(BIN)/python -m tests.benchmarks.change

corrections: $(VENV)/.run
	$(BIN)/python -m tests.benchmarks.corrections

samples: $(VENV)/.run
	$(BIN)/python -m tests.write_samples

manual: $(VENV)/.run
	$(BIN)/python -m tests.write_manual

screenshot: $(VENV)/.dev
	sh scripts/ensure-chromium.sh $(BIN)/python
	$(BIN)/python -m tests.browser.screenshot

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet $(PINS) -e .
	touch $@

$(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet $(PINS) -e '.[dev]'
	touch $@ $(VENV)/.run
