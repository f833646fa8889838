PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: demo test test-windows check-inputs lint grammar check-grammar tables site bench soak fuzz clean

$(VENV)/.run: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	touch $@

$(VENV)/.%: $(VENV)/.run
	$(INSTALL) --editable ".[$*]"
	touch $@

demo: $(VENV)/.run
	$(BIN)/tassembler inputs/t/examples/squares.tasm
	$(BIN)/tvm inputs/t/examples/squares.tbc

test: $(VENV)/.test compile
	$(BIN)/python -m pytest --numprocesses auto -ra

test-windows:
	WITH_JAVA=yes tests/wine/python -m pytest --numprocesses auto -ra $(TESTS)

check-inputs: $(VENV)/.run
	$(BIN)/tlab grade inputs/t inputs/paris inputs/mvd inputs/atomc tlab/suites

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	for system in linux win32 darwin; do $(BIN)/mypy --platform $$system || exit; done
	$(BIN)/lint-imports

grammar: $(VENV)/.dev
	$(BIN)/python grammar/generate.py

check-grammar: $(VENV)/.dev
	$(BIN)/python grammar/generate.py --check

tables: $(VENV)/.run
	$(BIN)/python docs/tables.py

site: $(VENV)/.run
	rm -rf build/site
	$(BIN)/python web/build.py build/site

bench: compile
	$(BIN)/python -m benchmarks $(ONLY)

SEEDS ?= 1000
soak: $(VENV)/.test
	$(BIN)/python tests/tier_agreement.py 1000 $(SEEDS)
	$(BIN)/python tests/tlab/compiler/against_cc.py 1000 $(SEEDS)

SECONDS_EACH ?= 600
TARGETS ?= t paris mvd atomc tbc svm run
fuzz: $(VENV)/.fuzz
	for target in $(TARGETS); do PYTHONPATH=tests $(BIN)/python tests/fuzzing/fuzz.py $$target $(SECONDS_EACH) || exit; done

# pip compiles an installed package; an editable one would be compiled at each start where
# PYTHONDONTWRITEBYTECODE is set.
.PHONY: compile
compile: $(VENV)/.run
	$(BIN)/python -m compileall -q tassembler tlab tvm

clean:
	rm -rf $(VENV) build dist

.SECONDARY:
