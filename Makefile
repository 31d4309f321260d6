PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
UV := $(BIN)/uv pip install --quiet --python $(BIN)/python

# The tests start Python hundreds of times. Container images often forbid it to keep its bytecode.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install run test compiled quick lint browser system-browsers whole-browser bench bench-pages pictures

install: .venv/.installed

run: install
	$(BIN)/python app.py $(ARGS)

test: browser compiled
	$(BIN)/python -m pytest -n 2 --dist worksteal $(ARGS)

# Once, so that the tests' workers and servers find the engine in the cache.
compiled: .venv/.developing
	PYTHONPATH=tests/quick_start $(BIN)/python -c "from mcts_viz.registry.warmup import warm_up; warm_up()"

# Between commits.
quick: compiled
	$(BIN)/python -m pytest -n 2 --dist worksteal -m "not browser and not slow" $(ARGS)

lint: .venv/.developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/biome ci --error-on-warnings
	PATH="$(CURDIR)/$(BIN):$$PATH" npx --yes --package typescript@7.1.2 tsc --project jsconfig.json

browser: .venv/.developing system-browsers
	$(BIN)/python -m benchmarks.browsers

# This needs no .venv, so `make -j` does both at once.
system-browsers:
	$(PYTHON) -m benchmarks.system_browsers

# The tests can do with Chromium's headless shell. Pages are measured in the browser that users have.
whole-browser: .venv/.benchmarking
	$(BIN)/python -m benchmarks.system_browsers --whole
	$(BIN)/python -m benchmarks.browsers --whole

# make bench DATA=folder; without one, on generated instances.
bench: .venv/.benchmarking
	$(BIN)/python -m benchmarks $(if $(DATA),--data "$(DATA)") $(ARGS)

bench-pages: whole-browser
	$(BIN)/python -m benchmarks.pages $(if $(DATA),--data "$(DATA)")
	$(BIN)/python -m benchmarks.classroom
	$(BIN)/python -m benchmarks.starts

pictures: whole-browser
	$(BIN)/python -m benchmarks.pictures docs

.venv/.made:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'mcts-viz needs Python 3.11 or newer. Try: make PYTHON=python3.12')"
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	touch $@

.venv/.installed: pyproject.toml requirements.txt | .venv/.made
	@echo "Installing into .venv; the first time takes a minute or two."
	$(PIP) --editable ".[exact,cluster]"
	touch $@

# uv needs a fifth of pip's time. It does not read pip's settings, such as a mirror, so pip steps in if it fails.
.venv/.developing: pyproject.toml requirements.txt | .venv/.made
	($(PIP) uv && $(UV) --editable ".[exact,cluster,dev]") || $(PIP) --editable ".[exact,cluster,dev]"
	touch .venv/.installed $@

.venv/.benchmarking: .venv/.installed
	$(PIP) --editable ".[bench]"
	touch $@
