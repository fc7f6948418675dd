PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

.PHONY: reproduce test test-quick test-engines test-brian2 lint

reproduce: $(VENV)/installed
	$(BIN)/snakemake reproduce-all

test: $(VENV)/installed-test
	$(PYTEST)

# For the edit loop.
test-quick: $(VENV)/installed-test
	$(PYTEST) tests/configuration tests/data tests/system tests/figures tests/test_tables.py tests/released \
		tests/experiments/assessment tests/experiments/test_*.py tests/models/test_*.py \
		$(patsubst %,tests/pipeline/test_%.py,claims headlines plan) -k "not commands_refuse and not cochlea"

# What depends on the release of Brian2.
test-engines: $(VENV)/installed-test
	$(PYTEST) tests/pipeline/test_pipeline.py tests/execution/test_typos.py \
		$(patsubst %,tests/engines/test_%.py,crossbar device engines jax) \
		-k "not cython and not clang_without and not exact_arithmetic"

# Brian2's own standalone tests, on the crossbar device.
test-brian2: $(VENV)/installed-test
	$(BIN)/python tests/support/brian2_suite.py

# mypy and import-linter cannot follow an editable install, so they read a copy that is laid out like the wheel.
lint: $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf $(VENV)/typed && mkdir $(VENV)/typed
	cp -RL src/respike $(VENV)/typed/ && cp -R conf experiments figures models $(VENV)/typed/respike/
	cd $(VENV)/typed && ../bin/lint-imports --no-cache --no-logo ../../pyproject.toml
	cd $(VENV)/typed && ../bin/mypy --config-file ../../pyproject.toml --cache-dir ../mypy-cache -p respike
	$(BIN)/mypy benchmarks docs

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15))' || \
		{ echo "respike needs Python 3.11 to 3.14; name one with make PYTHON=python3.13"; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

$(VENV)/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@ $(VENV)/installed
