PYTHON ?= python3.11
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
INSTALL := "$(BIN)/python" -m pip install --quiet --disable-pip-version-check -c constraints.txt

export DO_NOT_TRACK := 1

.PHONY: demo test lint validate

demo: $(VENV)/.installed
	cd demo && "$(BIN)/dbt" deps --quiet && "$(BIN)/dbt" build --quiet
	@"$(BIN)/python" demo/show_results.py

# A file's tests share their dbt runs, so each file stays on one worker.
test: $(VENV)/.installed-dev
	"$(BIN)/pytest" -n 2 --dist loadfile $(ARGS)

lint: $(VENV)/.installed-dev
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	"$(BIN)/mypy"
	"$(BIN)/sqlfluff" lint models

validate: $(VENV)/.installed-validate
	"$(BIN)/python" -m validation $(ARGS)

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt $(VENV)/pyvenv.cfg
	$(INSTALL) -e .
	@touch $@

$(VENV)/.installed-validate: pyproject.toml constraints.txt $(VENV)/pyvenv.cfg
	$(INSTALL) -e ".[validate]"
	@touch $@ $(VENV)/.installed

$(VENV)/.installed-dev: pyproject.toml constraints.txt $(VENV)/pyvenv.cfg
	$(INSTALL) -e ".[dev,validate]"
	@touch $@ $(VENV)/.installed $(VENV)/.installed-validate
