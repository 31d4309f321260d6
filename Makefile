PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

# The tests start Python hundreds of times. Container images often forbid it to keep its bytecode.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install run test compiled quick lint browser bench bench-pages pictures

install: .venv/.installed

run: install
	$(BIN)/python app.py $(ARGS)

test: browser compiled
	$(BIN)/python -m pytest -n 2 --dist worksteal $(ARGS)

# Once, so that the tests' workers and servers find the engine in the cache.
compiled: .venv/.developing
	$(BIN)/python -c "from mcts_viz.registry.warmup import warm_up; warm_up()"

# Between commits.
quick: compiled
	$(BIN)/python -m pytest -n 2 --dist worksteal -m "not browser and not slow" $(ARGS)

lint: .venv/.developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/biome ci --error-on-warnings
	PATH="$(CURDIR)/$(BIN):$$PATH" npx --yes --package typescript@7.1.2 tsc --project jsconfig.json

browser: .venv/.developing
	$(BIN)/python -m benchmarks.browsers

# make bench DATA=folder; without one, on generated instances.
bench: .venv/.benchmarking
	$(BIN)/python -m benchmarks $(if $(DATA),--data "$(DATA)") $(ARGS)

bench-pages: .venv/.benchmarking browser
	$(BIN)/python -m benchmarks.pages $(if $(DATA),--data "$(DATA)")
	$(BIN)/python -m benchmarks.classroom
	$(BIN)/python -m benchmarks.starts

pictures: .venv/.benchmarking browser
	$(BIN)/python -m benchmarks.pictures docs

.venv/.installed: pyproject.toml requirements.txt
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'mcts-viz needs Python 3.11 or newer. Try: make PYTHON=python3.12')"
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	@echo "Installing into .venv; the first time takes a minute or two."
	$(PIP) --editable ".[exact,cluster]"
	touch $@

# The tests import a small part of these packages, so compiling all their files beforehand would waste a minute.
.venv/.developing: PIP += --no-compile
.venv/.developing: .venv/.installed
	$(PIP) --editable ".[dev]"
	touch $@

.venv/.benchmarking: .venv/.installed
	$(PIP) --editable ".[bench]"
	touch $@
