PYTHON ?= python3
RUNS ?= runs
SITE ?= site
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check -c constraints.txt
# On every core, where pip would use one. Some packages ship files that are not valid Python.
COMPILE := $(BIN)/python -W ignore -m compileall -qq -j 0 .venv/lib alm flows || true

.PHONY: install install-dev close test lint site

install: .venv/installed
install-dev: .venv/installed-dev

.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(INSTALL) --upgrade pip
	$(INSTALL) -e .
	$(COMPILE)
	touch $@

.venv/installed-dev: .venv/installed
	$(INSTALL) -e ".[dev]"
	$(COMPILE)
	touch $@

close: install
	test -f $(RUNS)/example/case.yaml || $(BIN)/alm init $(RUNS)/example
	$(BIN)/alm close $(RUNS)/example/case.yaml --out $(RUNS)/closing --force

test: install-dev
	$(BIN)/pytest -q -n 2 --dist loadfile --no-loadscope-reorder

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

site: install-dev
	$(BIN)/sphinx-build -q -W --keep-going docs $(SITE)
