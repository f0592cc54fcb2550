PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint types wheel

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

# Builds the wheel, and tests it on the oldest and the newest dependencies.
wheel: .venv/installed-dev
	$(BIN)/python .ci/check_wheel.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet $(PIP_FLAGS) --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet $(PIP_FLAGS) --editable ".[dev]"
	touch $@ .venv/installed
