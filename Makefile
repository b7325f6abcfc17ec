# Each target installs what it needs into $(VENV), at the versions in constraints.txt.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --disable-pip-version-check --constraint constraints.txt

.PHONY: help reproduce test test-fast lab docs lint check-wheel pins
.NOTPARALLEL:

help:
	@echo "make reproduce    run the five studies into runs/latest (options: ARGS='...')"
	@echo "make test         all tests and docstring examples, and every notebook against its committed results"
	@echo "make test-fast    the quick tests alone"
	@echo "make lab          open the notebooks in JupyterLab"
	@echo "make docs         build the manual, notebooks and API reference as one site"
	@echo "make lint         ruff, mypy and the layer rules"
	@echo "make check-wheel  build the wheel, install it elsewhere and run a study from it"
	@echo "make pins         update constraints.txt after a change to pyproject.toml"

reproduce: $(VENV)/.installed
	$(BIN)/blastquake run $(ARGS)

# Two processes share the tests by file, since a notebook's cells must run in one kernel.
test: $(VENV)/.installed-test $(VENV)/.installed-docs
	@$(MAKE) --no-print-directory --silent $(VENV)/.installed-crosscheck || \
		echo "concreteproperties did not install (it needs a C compiler): its one test is skipped."
	$(BIN)/python -m pytest --numprocesses=2 --dist=loadfile --nbval tests lib notebooks $(ARGS)

test-fast: $(VENV)/.installed-test
	$(BIN)/python -m pytest -m "not slow" $(ARGS)

lab: $(VENV)/.installed-lab
	$(BIN)/python -m jupyterlab $(ARGS)

# Always from nothing, because Sphinx does not repeat the warnings of a page that it has cached.
docs: $(VENV)/.installed-docs
	rm -rf build/docs
	$(BIN)/python -m sphinx --quiet --fail-on-warning --conf-dir docs/site \
		--doctree-dir build/docs/doctrees . build/docs/html $(ARGS)
	@echo "Open build/docs/html/index.html"

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

check-wheel: $(VENV)/.installed-lint
	$(BIN)/python .ci/check_install.py $(ARGS)

pins: $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --quiet \
		--no-annotate --custom-compile-command "make pins" --output-file constraints.txt $(ARGS)

$(VENV)/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 13))' || \
		{ echo "blastquake needs Python 3.11, 3.12 or 3.13. Name one: make PYTHON=python3.12 ..."; exit 1; }
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.installed: pyproject.toml constraints.txt $(VENV)/pyvenv.cfg
	$(INSTALL) --editable .
	@touch $@

$(VENV)/.installed-%: pyproject.toml constraints.txt $(VENV)/pyvenv.cfg
	$(INSTALL) --editable ".[$*]"
	@touch $@ $(VENV)/.installed
