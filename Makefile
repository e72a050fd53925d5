PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint test-editors bench score

demo: $(VENV)/.product
	$(BIN)/painleve check samples/first-steps.deq

test: $(VENV)/.test
	$(BIN)/pytest -q -n 2

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test-editors: $(VENV)/.test
	PATH="$(abspath $(BIN)):$$PATH" bash editors/test.sh

bench: $(VENV)/.test
	$(BIN)/python -m benchmarks

score: $(VENV)/.product
	$(BIN)/python tests/corpus/score.py tests/corpus/*.toml --command $(BIN)/painleve

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	@touch $@

$(VENV)/.test $(VENV)/.lint: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.[$*]'
	@touch $@
