PYTHON ?= python3
BIN := .venv/bin
MINIMUMS := .venv-minimums
PYTEST_OPTIONS ?= -n auto --dist loadfile

.PHONY: run test test-minimums lint benchmark-tools clean

run: .venv/.with-core
	$(BIN)/berthwise compare --out results

test: .venv/.with-test
	$(BIN)/python -m pytest $(PYTEST_OPTIONS)

# The tests on the oldest release of each dependency that pyproject.toml allows. The second install adds
# today's test tools, and keeps what the first has chosen.
test-minimums:
	$(PYTHON) -m venv --clear $(MINIMUMS)
	$(MINIMUMS)/bin/python -m pip install --quiet --disable-pip-version-check uv
	$(MINIMUMS)/bin/uv pip install --quiet --python $(MINIMUMS) --resolution lowest-direct \
		--only-binary :all: --no-binary berthwise --editable '.[cluster,exact]'
	$(MINIMUMS)/bin/uv pip install --python $(MINIMUMS) --editable '.[test]'
	$(MINIMUMS)/bin/python -m pytest $(PYTEST_OPTIONS)

lint: .venv/.with-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark-tools: .venv/.with-benchmarks

clean:
	rm -rf .venv $(MINIMUMS) build dist *.egg-info

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Berthwise needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

# One stamp per set of extras, so that each is installed once, and again when pyproject.toml changes.
.venv/.with-%: pyproject.toml | $(BIN)/pip
	@echo "Installing Berthwise ($*) into .venv"
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.$(if $(filter core,$*),,[$*])'
	@$(BIN)/python -m compileall -q berthwise scenarios terminal optimizer
	@touch $@ $(if $(filter lint benchmarks,$*),.venv/.with-test)
