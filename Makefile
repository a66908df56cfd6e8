PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
NETWORK := models/islands_multiplex.edges
OUT := build/demo

.PHONY: demo test lint conformance bench clean

demo: $(VENV)/.installed
	mkdir -p $(OUT)
	$(BIN)/lumpkit translate $(NETWORK) -o $(OUT)/islands.crn
	$(BIN)/lumpkit reduce $(OUT)/islands.crn -o $(OUT)/islands_reduced.crn
	$(BIN)/lumpkit verify $(OUT)/islands.crn $(OUT)/islands_reduced.crn
	$(BIN)/lumpkit centrality $(OUT)/islands.crn --compare

test: $(VENV)/.installed-test
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

conformance: $(VENV)/.installed-test
	$(BIN)/python -m tests.translators.sbml.conformance

bench: $(VENV)/.installed-test
	$(BIN)/python benchmarks/run.py

clean:
	rm -rf build dist *.egg-info

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-%: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
