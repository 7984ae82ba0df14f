VENV ?= .venv
ifeq ($(OS),Windows_NT)
PYTHON ?= python
BIN := $(VENV)/Scripts
else
PYTHON ?= python3
BIN := $(VENV)/bin
endif

# Between them, these tests call on every library that we depend on.
LOWEST_TESTS ?= tests/domains/lrp/check tests/domains/lrp/read tests/domains/lrp/write \
	tests/domains/java tests/strategies/test_genetic.py $(addprefix tests/hyflex_py/, \
	analysis cli gym kernels present records study testing)

.PHONY: demo test test-slow test-lowest lint lint-here lint-windows install

demo: install
	$(BIN)/hyflex solve green-lrp examples/synthetic-60.dat --time 5 --out out

test: $(VENV)/.has-test
	$(BIN)/pytest -n 2 --dist worksteal -m "not slow"

test-slow: $(VENV)/.has-test
	$(BIN)/pytest -n 2 --dist worksteal -m slow

# The lowest version that pyproject.toml allows of each library, in an environment of its own.
test-lowest: | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --seed --python $(PYTHON) $(VENV)-lowest
	$(BIN)/uv pip install --quiet --python $(VENV)-lowest --resolution lowest-direct \
		--requirements pyproject.toml --extra test --editable .
	$(VENV)-lowest/$(notdir $(BIN))/python -m pytest $(LOWEST_TESTS)

lint: lint-here lint-windows

lint-here: $(VENV)/.has-test $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-windows: $(VENV)/.has-test $(VENV)/.has-lint
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32

install: $(VENV)/.installed

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/.has-%: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --no-compile --editable '.[$*]'
	@touch $@ $(VENV)/.installed
