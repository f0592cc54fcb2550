PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint types

demo: .venv/installed
	$(BIN)/cohaul run free-rider

# One small solve first, so that the test processes share one compilation.
test: .venv/installed-dev
	$(BIN)/cohaul solve free-rider --effort quick > /dev/null
	$(BIN)/pytest -q -n 2

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

types: .venv/installed-dev
	$(BIN)/python .ci/check_types.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet $(PIP_FLAGS) --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet $(PIP_FLAGS) --editable ".[dev]"
	touch $@ .venv/installed
