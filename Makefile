PYTHON ?= python3
BIN := .venv/bin
# The install compiles nothing, so that `build` can compile only what has changed.
INSTALL := MAXCERT_INTERPRETED=1 $(BIN)/pip install --quiet

.PHONY: demo test long-test lint build install-test pythons-test mutation clean

demo: build
	$(BIN)/maxcert solve examples/rota.wcnf -o build/rota.mcert
	$(BIN)/maxcert check examples/rota.wcnf build/rota.mcert
	$(BIN)/maxcert explain examples/rota.wcnf build/rota.mcert --html build/rota.html
	@echo "The same as a page for an auditor: build/rota.html"

test: build .venv/.dev
	$(BIN)/pytest --numprocesses auto --quiet -m "not long"

long-test: build .venv/.dev
	$(BIN)/pytest --numprocesses auto --quiet -m long

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

install-test: .venv/.dev
	$(BIN)/python -m tests.installation.check

# PYTHONS lists the other interpreters on which to test `formats` and `checker`.
pythons-test: build .venv/.dev
	$(BIN)/python -m tests.pythons.run $(PYTHONS)

mutation: build .venv/.dev
	$(BIN)/python -m tests.mutation.run
	$(BIN)/python -m tests.mutation.refutations

build: .venv/.base
	@mkdir -p build
	@echo "Compiling what has changed; the first time takes a minute or two."
	$(BIN)/python setup.py --quiet build_ext --inplace
	@$(BIN)/python -m compileall -q certify checker formats

clean:
	rm -rf .venv build dist *.egg-info
	find certify checker formats \( -name '*.c' -o -name '*.so' \) -delete

.venv/.base: pyproject.toml
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable . "Cython>=3.1,<4" "setuptools>=77"
	@touch $@

.venv/.dev: .venv/.base
	$(INSTALL) --editable ".[dev]"
	@touch $@
