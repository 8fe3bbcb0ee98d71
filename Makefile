PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
BUILD_INPUTS = pyproject.toml setup.py $(wildcard ext/*.* ext/*/*.* src/pinlife/include/*)

.PHONY: demo test lint bench clean

demo: $(VENV)/has-pinlife
	$(BIN)/pinlife assess src/pinlife/examples/annex_b.csv --limit 20mOhm

test: $(VENV)/has-test
	$(BIN)/pytest -n auto -q

lint: $(VENV)/has-test $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/has-test
	$(BIN)/python -m benchmarks.speed

clean:
	rm -rf $(VENV) build dist src/pinlife/_core.*.so

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "pip>=25.1"

# An editable install: changes to Python files need no rebuild, and changes under ext/ cause one.
$(VENV)/has-pinlife: $(BUILD_INPUTS) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/has-%: pyproject.toml | $(VENV)/has-pinlife
	$(BIN)/python -m pip install --quiet --group $*
	touch $@
