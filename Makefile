# Each target first sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin
STUBS := micropython-rp2-rpi-pico-stubs==1.25.0.post3 micropython-stdlib-stubs==1.29.0.post2
SOURCES := pyproject.toml setup.py $(wildcard telegrams/eurobalise/coding/c/*)
PICO := $(if $(UF2),MICROPYTHON_UF2="$(UF2)")
EMULATOR := $(if $(UF2),tests/board/pico/emulator/node_modules)

.PHONY: demo test test-pico soak prove mutate lint bench circuit

demo: .venv/installed
	$(BIN)/leu demo

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto

# make test-pico UF2=RPI_PICO.uf2
test-pico: .venv/installed-dev $(EMULATOR)
	$(PICO) $(BIN)/pytest -q -n auto tests/board/pico

soak: .venv/installed-dev
	$(BIN)/pytest -q -n auto -rP tests/firmware/soak.py

# ONLY names some groups of searches, as in ONLY=link.
prove: .venv/installed-dev
	$(BIN)/python -m tests.search.prove $(ONLY)

mutate: .venv/installed-dev
	$(BIN)/python -m tests.mutation.run

# Needs ngspice. Leaves build/cable.csv.
circuit: .venv/installed-dev
	$(BIN)/python -m board.circuit

lint: .venv/installed-dev .stubs/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy host_tools telegrams/eurobalise
	$(BIN)/mypy --allow-untyped-calls board/circuit
	MYPYPATH=firmware:board/sim $(BIN)/mypy --explicit-package-bases board/sim/*.py
	$(BIN)/mypy --config-file .ci/firmware-mypy.ini

# make bench UF2=RPI_PICO.uf2 BALISE_CODEC=balise_codec
# Only such a whole run writes docs/figures.md. ONLY names some sections, as in ONLY="sites lines".
bench: .venv/installed-dev $(EMULATOR)
	$(PICO) $(BIN)/python -m bench $(ONLY)

$(BIN)/python:
	@$(PYTHON) -c "import sys; sys.version_info >= (3, 11) or sys.exit('open-leu needs Python 3.11 or later: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv

.venv/installed: $(SOURCES) | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	@touch $@

.venv/installed-dev: $(SOURCES) | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[dev]"
	@touch .venv/installed $@

.stubs/installed: | $(BIN)/python
	$(BIN)/python -m pip install -q --upgrade --target .stubs $(STUBS)
	@touch $@

tests/board/pico/emulator/node_modules: tests/board/pico/emulator/package.json
	cd $(@D) && npm install --no-audit --no-fund
	@touch $@
