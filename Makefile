PYTHON ?= python3
BIN := .venv/bin

.PHONY: install close test lint

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[dev]"
	touch $@

close: install
	test -f runs/example/case.yaml || $(BIN)/alm init runs/example
	$(BIN)/alm close runs/example/case.yaml --out runs/closing --force

test: install
	$(BIN)/pytest -q -n 2 --dist loadfile

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
