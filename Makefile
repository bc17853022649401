PYTHON ?= python3
BIN := .venv/bin
# An installed wheel has its bytecode; a checkout lacks it where PYTHONDONTWRITEBYTECODE is set.
COMPILE := $(BIN)/python -m compileall -q core decks tui

.PHONY: run test lint types bench docs

run: .venv/.runtime
	$(BIN)/magdeck $(DECK)

# The two workers fill the cores, and threads that spin would fight them.
test: lint types
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# The four folders install under magdeck.*, so mypy has to see them through a link of that name.
types: .venv/.dev
	mkdir -p .venv/types && ln -sfn ../.. .venv/types/magdeck
	cd .venv/types && ../bin/mypy --config-file ../../pyproject.toml -p magdeck.core -p magdeck.decks -p magdeck.tui

# All benchmarks, or some: make bench ONLY="coils app"
bench: .venv/.bench
	@$(COMPILE)
	@for name in $(or $(ONLY),$(patsubst bench/bench_%.py,%,$(wildcard bench/bench_*.py))); do \
		echo "== $$name"; $(BIN)/python bench/bench_$$name.py || exit 1; done

docs: .venv/.dev
	$(BIN)/python docs/refresh.py
	$(BIN)/python docs/picture.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.runtime: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check -e .
	$(COMPILE)
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check -e ".[dev]"
	$(COMPILE)
	touch $@ .venv/.runtime

.venv/.bench: .venv/.dev
	$(BIN)/pip install --quiet --disable-pip-version-check -e ".[dev,bench]"
	touch $@
