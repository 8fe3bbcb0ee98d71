PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
BUILD_INPUTS = pyproject.toml setup.py $(wildcard ext/*.* ext/*/*.* src/pinlife/include/* plugins/laws/*)

.PHONY: demo test example lint schema bench coverage-study clean

demo: $(VENV)/has-pinlife
	$(BIN)/pinlife assess src/pinlife/examples/annex_b.csv --limit 20mOhm

test: $(VENV)/has-test
	$(BIN)/pytest -n auto -q

# Installed into a folder of its own, so that the other tests see the built-in plugins alone.
example: $(VENV)/has-test $(VENV)/has-example
	rm -rf build/example plugins/example/build
	$(BIN)/python -m pip install --quiet --no-build-isolation --no-deps --target build/example ./plugins/example
	PYTHONPATH="$(CURDIR)/build/example" $(BIN)/pytest -q plugins/example

lint: $(VENV)/has-test $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual as a site, in build/site. A broken link or a page outside the navigation fails it.
.PHONY: docs pictures
docs: $(VENV)/has-docs
	$(BIN)/mkdocs build --strict

pictures: $(VENV)/has-test
	$(BIN)/python -m tools.make_pictures $(ARGS)

# Run it after a change to the types in src/pinlife/document.
schema: $(VENV)/has-pinlife
	$(BIN)/python -m tools.write_schema

# ARGS=--write also updates the tables in docs/; ARGS=--help tells how to run a part.
bench: $(VENV)/has-bench
	$(BIN)/python -m benchmarks.speed $(ARGS)

coverage-study: $(VENV)/has-bench
	$(BIN)/python -m benchmarks.coverage $(ARGS)

# The checks before a release. docs/releasing.md says what each one shows.
.PHONY: ship builds wheel clang arm sanitize
WARNINGS = -Wall -Wextra -Werror
SANITIZERS = -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
ARM_CC ?= aarch64-linux-gnu-gcc

ship: builds wheel clang sanitize

builds: $(VENV)/has-ship
	for system in linux macos windows; do \
	    $(BIN)/cibuildwheel --print-build-identifiers --platform $$system || exit; done

wheel: $(VENV)/has-ship
	.ci/check-wheel $(BIN)

clang: $(VENV)/has-ship
	CC=clang CFLAGS="$(WARNINGS)" \
	    $(BIN)/python setup.py --quiet build_ext --force -b build/clang -t build/clang

arm:
	mkdir -p build/arm
	$(ARM_CC) -O3 -std=c11 -Wpedantic -Wvla $(WARNINGS) -Isrc/pinlife/include -fPIC -shared \
	    ext/*.c ext/kernels/baseline.c ext/kernels/dispatch.c -lm -Wl,-z,defs -o build/arm/engine.so

# Python itself is not instrumented: so the runtime is preloaded, and leaks are not reported.
sanitize: $(VENV)/has-test $(VENV)/has-ship
	CC=gcc CFLAGS="-g1 $(SANITIZERS)" $(BIN)/python setup.py --quiet build --force \
	    --build-lib build/sanitize/lib --build-temp build/sanitize/objects
	export PYTHONPATH="$(CURDIR)/build/sanitize/lib" PYTHONMALLOC=malloc \
	    ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1 \
	    LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so)" && \
	$(BIN)/python -c "from pinlife import _core; assert 'build/sanitize' in _core.__file__" && \
	$(BIN)/python -m pytest -q --capture=sys tests/engine tests/inference/estimation tests/inference/joint \
	    tests/inference/degradation

# The zip for Windows, and its tests under Wine. docs/releasing.md says what they need.
.PHONY: windows windows-test
windows: $(VENV)/has-windows
	$(BIN)/python -m tools.windows.build

windows-test: windows
	$(BIN)/python -m pytest -q tools/windows $(ARGS)

clean:
	rm -rf $(VENV) build dist src/pinlife/_core.*.so plugins/pinlife_plugins/_laws.*.so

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
