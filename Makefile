PYTHON ?= python3
BIN := .venv/bin
REFERENCE := build/reference/node_modules/.bin/beaconlinks

.PHONY: demo test lint docs bench

demo: .venv/installed
	$(BIN)/beacon2rdf examples/persons.txt

# Without npm, the one test that needs the reference implementation skips and says why.
test: .venv/installed-dev $(if $(shell command -v npm),$(REFERENCE))
	$(BIN)/pytest --numprocesses=2 --dist=loadfile

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32
	$(BIN)/mypy --platform darwin
	$(BIN)/lint-imports --no-cache

docs: .venv/installed-dev
	$(BIN)/mkdocs build --strict
	@echo "To read it with its search, run: $(BIN)/mkdocs serve"

bench: .venv/installed-dev $(REFERENCE)
	$(BIN)/python -m compileall -q beacon2rdf
	$(BIN)/python -m benchmarks $(PARTS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[all]'
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ .venv/installed

$(REFERENCE):
	npm install --silent --no-audit --no-fund --prefix build/reference beacon-links@0.2.2
