PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint envs/requirements.txt --editable
PINS := pyproject.toml envs/requirements.txt

.PHONY: run test install lint

run: .venv/.has-main
	@$(BIN)/spawnest run

# Three workers keep two cores busy, as some tests wait for a compiler, a browser or SLURM.
test: .venv/.has-dev
	$(BIN)/python -m pytest --numprocesses 3 --dist loadgroup --durations 15

install: .venv/.has-all

lint: .venv/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"SpawnEst needs Python 3.11 or later. Name one, as in: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.has-main: $(PINS) | .venv/pyvenv.cfg
	@echo "Installing SpawnEst into .venv; this takes a minute or two."
	$(INSTALL) .
	@touch $@

.venv/.has-dev: $(PINS) | .venv/pyvenv.cfg
	$(INSTALL) '.[dev]'
	@touch $@ .venv/.has-main

.venv/.has-all: $(PINS) | .venv/pyvenv.cfg
	$(INSTALL) '.[dev,benchmark]'
	@touch $@ .venv/.has-dev .venv/.has-main
