PYTHON ?= python3
BIN := .venv/bin
PINS := pyproject.toml envs/requirements.txt
# Three workers keep two cores busy, as some tests wait for a compiler, a browser or SLURM.
PYTEST := $(BIN)/python -m pytest --numprocesses 3 --dist loadgroup --durations 15

.PHONY: run test test-slow install lint docs reference

run: .venv/.has-main
	@$(BIN)/spawnest run

test: .venv/.has-dev
	$(PYTEST) -m "not slow"

test-slow: .venv/.has-dev
	$(PYTEST) -m slow

install: .venv/.has-all

lint: .venv/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reference: .venv/.has-dev
	$(BIN)/python scripts/write_reference.py

docs: .venv/.has-dev
	$(BIN)/mkdocs build --strict

.venv/.has-main: $(PINS)
	@$(PYTHON) install.py
	@touch $@

.venv/.has-dev: $(PINS)
	@$(PYTHON) install.py dev
	@touch $@ .venv/.has-main

.venv/.has-all: $(PINS)
	@$(PYTHON) install.py dev benchmark
	@touch $@ .venv/.has-dev .venv/.has-main
