# Every pinned package has a wheel for these, so the first that is here is the default.
SUPPORTED := import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 14))
PYTHON ?= $(shell for p in python3 python3.13 python3.12 python3.11; do \
	$$p -c '$(SUPPORTED)' 2> /dev/null && echo $$p && exit; done; echo python3)
UV := uv==0.13.15
BIN := .venv/bin
INSTALLED := .venv/.installed
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile
# The pinned list is complete, so nothing need be resolved.
PINS := --no-deps --requirement requirements.txt --editable .
NEVER_RUN := site-packages/(.*/tests|plotly|sqlalchemy|mypyc?|playwright|pysdkit|pymdownx|pip)/

.PHONY: all install test test-quick test-slurm lint

all: $(INSTALLED)
	@$(BIN)/tendency reproduce

install: $(INSTALLED)

test: $(INSTALLED)
	@$(PYTEST)

test-quick: $(INSTALLED)
	@$(PYTEST) -m 'not slow' tests/method tests/records tests/readers tests/paper tests/pipeline/test_*.py

test-slurm: $(INSTALLED)
	@bash tests/slurm/run

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	! grep -rn 'tendency\.cli' Snakefile workflow scripts
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint
	$(BIN)/mkdocs build --strict
	$(BIN)/check-jsonschema --builtin-schema github-workflows .github/workflows/*.yml
	$(BIN)/check-jsonschema --builtin-schema citation-file-format --force-filetype yaml CITATION.cff

# Python compiles a package on first use. Where it may not keep the result, that is done here, once.
$(INSTALLED): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("tendency needs Python 3.11 to 3.13: install one, and run make PYTHON=its-path")'
	@$(PYTHON) -c '$(SUPPORTED)' || echo "tendency supports Python 3.11 to 3.13. On a later one the \
	package immutables has no wheel, and needs a C compiler. If this fails, remove .venv and run \
	make PYTHON=python3.13"
	@echo "Setting up .venv. Details go to logs/install.log"
	@mkdir -p logs
	@{ $(PYTHON) -m venv .venv && { \
		$(BIN)/python -m pip install $(UV) && $(BIN)/uv pip install --python $(BIN)/python $(PINS) \
		|| $(BIN)/python -m pip install --no-compile $(PINS); }; } \
		> logs/install.log 2>&1 || { tail -n 15 logs/install.log; exit 1; }
	@$(BIN)/python -m compileall -qq -j 0 -x '$(NEVER_RUN)' src $${PYTHONDONTWRITEBYTECODE:+.venv/lib} || true
	@touch $@
