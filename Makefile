# Each target first sets up .venv, if it is missing or older than pyproject.toml.
# The demo installs only what translating needs, and the others add the tools.

PYTHON ?= python3
BIN := .venv/bin
RUNNABLE := .venv/runnable
INSTALLED := .venv/installed
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check

# The demo imports few of the installed modules, so it writes their bytecode in pip's place.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint

# The first translation trains the example. Meanwhile, a second core compiles the search for it.
demo: $(RUNNABLE)
	@printf '%s\n' "German:" $(GERMAN) "" "English:"
	@for listing in "" "--nbest 2"; do \
		echo Montag | $(BIN)/cascade translate --quiet -g de-en $$listing; \
	done >/dev/null & \
	trap wait EXIT; printf '%s\n' $(GERMAN) | $(BIN)/cascade translate

GERMAN := \
	"Wir treffen uns am Montag." \
	"Haben Sie am dritten Mai um 14:30 Uhr Zeit?" \
	"Leider kann Frau Schneider am Freitag nicht kommen." \
	"Können wir den Termin auf Dienstag verschieben?"

test: $(INSTALLED)
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(TEST_OPTIONS)

lint: $(INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	$(PYTHON) -m venv .venv

$(RUNNABLE): pyproject.toml | $(BIN)/pip
	$(INSTALL) --no-compile -e .
	touch $@

$(INSTALLED): pyproject.toml | $(BIN)/pip
	$(INSTALL) -e ".[dev]"
	touch $@ $(RUNNABLE)
