PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: vsix test-windows demo test test-slow lint test-editors bench score bytecode

demo: $(VENV)/.product
	$(BIN)/painleve check samples/first-steps.deq

test: $(VENV)/.test bytecode
	$(BIN)/pytest -q -n 2 -m 'not slow'

test-slow: $(VENV)/.test bytecode
	$(BIN)/pytest -q -n 2 -m slow

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test-editors: $(VENV)/.test
	PATH="$(abspath $(BIN)):$$PATH" bash editors/test.sh

test-windows: | $(BIN)/python
	PATH="$(abspath $(BIN)):$$PATH" bash tests/under-wine.sh $(TESTS)

vsix: | $(BIN)/python
	$(BIN)/python editors/vscode/bundle.py dist $(TARGETS)

bench: $(VENV)/.test bytecode
	$(BIN)/python -m benchmarks

score: $(VENV)/.product bytecode
	ls -r tests/corpus/*.toml | xargs -n 1 -P 2 $(BIN)/python tests/corpus/score.py --command $(BIN)/painleve

# Workers start often, and would else compile the package each time where Python may not write bytecode.
bytecode: | $(BIN)/python
	@$(BIN)/python -m compileall -q painleve_lsp

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	@touch $@

$(VENV)/.test $(VENV)/.lint: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.[$*]'
	@touch $@
