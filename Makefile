PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: all install test test-slurm lint

all: $(INSTALLED)
	@$(BIN)/tendency reproduce

install: $(INSTALLED)

test: $(INSTALLED)
	@$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

test-slurm: $(INSTALLED)
	@bash tests/slurm/run

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint
	$(BIN)/check-jsonschema --builtin-schema github-workflows .github/workflows/*.yml
	$(BIN)/check-jsonschema --builtin-schema citation-file-format --force-filetype yaml CITATION.cff

# The pinned list is complete, so pip need not resolve it. compileall uses all cores, and pip one.
$(INSTALLED): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("tendency needs Python 3.11 or later: try make PYTHON=python3.11")'
	@echo "Setting up .venv, which takes a minute or two. Details go to logs/install.log"
	@mkdir -p logs
	@{ $(PYTHON) -m venv .venv && $(BIN)/python -m pip install --no-deps --no-compile --requirement requirements.txt --editable .; } \
		> logs/install.log 2>&1 || { tail -n 15 logs/install.log; exit 1; }
	@$(BIN)/python -m compileall -qq -j 0 -x 'site-packages/.*/tests/' .venv/lib src >> logs/install.log 2>&1 || true
	@touch $@
