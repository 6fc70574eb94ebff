PYTHON ?= python3
RUNS ?= runs
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: install install-dev close test lint

install: .venv/installed
install-dev: .venv/installed-dev

.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(INSTALL) --upgrade pip
	$(INSTALL) -e .
	$(BIN)/python -m compileall -q alm flows
	touch $@

.venv/installed-dev: .venv/installed
	$(INSTALL) -e ".[dev]"
	touch $@

close: install
	test -f $(RUNS)/example/case.yaml || $(BIN)/alm init $(RUNS)/example
	$(BIN)/alm close $(RUNS)/example/case.yaml --out $(RUNS)/closing --force

test: install-dev
	$(BIN)/pytest -q -n 2 --dist loadfile

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
