# Each target sets up what it needs, in .venv.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
BUILD_INPUTS := pyproject.toml setup.py $(wildcard native/*.c native/*.h native/*.py)

.PHONY: demo test lint clean

demo: $(VENV)/has-inkd
	$(BIN)/inkd demo --fast

test: $(VENV)/has-test
	$(BIN)/pytest --numprocesses=2 --dist=loadfile

lint: $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

clean:
	rm -rf $(VENV) build dist daemon/*.egg-info
	find daemon -name '*.so' -delete

$(BIN)/pip:
	@$(PYTHON) -m venv $(VENV) || { rm -rf $(VENV); \
		echo "On Debian: apt install python3-venv python3-dev" >&2; exit 1; }

$(VENV)/has-inkd: $(BUILD_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

$(VENV)/has-test $(VENV)/has-lint: $(VENV)/has-%: $(BUILD_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@ $(VENV)/has-inkd
