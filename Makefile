PYTHON ?= python3
RUNS ?= runs
BIN := .venv/bin

.PHONY: install close test lint

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[dev]"
	$(BIN)/python -m compileall -q alm flows
	touch $@

close: install
	test -f $(RUNS)/example/case.yaml || $(BIN)/alm init $(RUNS)/example
	$(BIN)/alm close $(RUNS)/example/case.yaml --out $(RUNS)/closing --force

test: install
	$(BIN)/pytest -q -n 2 --dist loadfile

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
