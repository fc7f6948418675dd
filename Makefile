PYTHON ?= python3
BIN := .venv/bin

.PHONY: reproduce test test-brian2 lint

reproduce: .venv/installed
	$(BIN)/snakemake reproduce-all

test: .venv/installed-test
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

# Brian2's own standalone tests, on the crossbar device.
test-brian2: .venv/installed-test
	$(BIN)/python tests/support/brian2_suite.py

# mypy and import-linter cannot follow an editable install, so they read a copy that is laid out like the wheel.
lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf .venv/typed && mkdir .venv/typed
	cp -RL src/respike .venv/typed/ && cp -R conf experiments figures models .venv/typed/respike/
	cd .venv/typed && ../bin/lint-imports --config ../../pyproject.toml --no-cache
	cd .venv/typed && ../bin/mypy --config-file ../../pyproject.toml --cache-dir ../mypy-cache -p respike
	$(BIN)/mypy benchmarks docs

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "respike needs Python 3.11 or later; name one with make PYTHON=python3.12"; exit 1; }
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@ .venv/installed
