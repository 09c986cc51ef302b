# `make run` and `make test` need only Python 3.11 or later. They install the rest into $(VENV).

VENV ?= .venv
PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null \
	&& echo $$python && break; done)

BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
NPM_INSTALL = npm install --prefix $(@D) --silent --no-audit --no-fund --no-package-lock --ignore-scripts

.PHONY: run test lint lint-containers peers osrm generators axe roads pins

run: $(VENV)/.installed
	@exec $(BIN)/tourwright serve $(ARGS)

# ARGS="-m slow" runs the slow tests instead, and ARGS="-m ''" all.
test: $(VENV)/.with-dev
	$(BIN)/python -m pytest -m "not slow" $(ARGS)

lint: $(VENV)/.with-dev
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy

lint-containers: $(VENV)/.with-containers
	$(BIN)/hadolint Dockerfile osrm/Dockerfile
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml

peers: $(VENV)/.with-peers

osrm: $(VENV)/osrm/.installed

# Of API clients, for the tests. It needs npm.
generators: $(VENV)/generators/.installed

# The accessibility check of the page's tests. It needs npm.
axe: $(VENV)/axe/.installed

# make roads MAP=monaco.osm.pbf
PROFILE ?= car
OSRM_PORT ?= 5000
roads: osrm
	@PATH="$(abspath $(VENV))/osrm/osrm/bin:$$PATH" exec osrm/serve \
		"$(or $(MAP),$(error Name a map extract in MAP))" $(PROFILE) $(VENV)/maps \
		--ip 127.0.0.1 --port $(OSRM_PORT) --max-table-size 1000

# After a change to pyproject.toml. ARGS=--upgrade moves every pin to the newest release.
pins: $(VENV)/.created
	$(INSTALL) uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --quiet \
		--no-annotate --custom-compile-command 'make pins' --output-file constraints.txt $(ARGS)

$(VENV)/.created:
	$(or $(PYTHON),$(error Tourwright needs Python 3.11 or later; name it in PYTHON)) -m venv $(VENV)
	@touch $@

$(VENV)/.installed: pyproject.toml constraints.txt $(VENV)/.created
	@echo "Installing Tourwright into $(VENV). This takes a minute."
	@$(INSTALL) --editable .
	@touch $@

# The package asks for Python 3.12, but only its programs are used, and they need no Python.
$(VENV)/osrm/.installed: osrm/requirements.txt $(VENV)/.created
	$(INSTALL) --upgrade --no-deps --only-binary :all: --python-version 3.12 --target $(@D) -r $<
	@touch $@

# An environment of their own, since openapi-python-client holds httpx back.
$(VENV)/generators/.installed: tests/clients/requirements.txt tests/clients/package.json $(VENV)/.created
	$(BIN)/python -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check -r $<
	cp tests/clients/package.json $(@D)
	$(NPM_INSTALL)
	@touch $@

$(VENV)/axe/.installed: tests/web/package.json $(VENV)/.created
	mkdir -p $(@D)
	cp $< $(@D)
	$(NPM_INSTALL)
	@touch $@

$(VENV)/.with-%: $(VENV)/.installed
	@echo "Installing the extra '$*'."
	@$(INSTALL) --editable '.[$*]'
	@touch $@
