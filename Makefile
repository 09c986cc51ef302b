# `make run` and `make test` need only Python 3.11 or later. They install the rest into $(VENV).

VENV ?= .venv
PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null \
	&& echo $$python && break; done)

BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
NPM_INSTALL = npm install --prefix $(@D) --silent --no-audit --no-fund --no-package-lock --ignore-scripts

.PHONY: run test lint lint-containers peers osrm valhalla nominatim generators axe roads pins

# With MAP=monaco.osm.pbf a router runs too. ROUTER names it, and PROFILE is OSRM's.
PROFILE ?= car
OSRM_PORT ?= 5000
VALHALLA_PORT ?= 8002
$(if $(filter-out osrm valhalla,$(ROUTER)),$(if $(MAP),$(error ROUTER is osrm or valhalla)))
with_router = $(BIN)/python scripts/with_router.py --router=$1 --map="$$MAP" --venv=$(VENV) \
	--profile=$(PROFILE) --port=$(if $(filter osrm,$1),$(OSRM_PORT),$(VALHALLA_PORT))

run: $(VENV)/.installed $(if $(MAP),$(or $(ROUTER),valhalla))
	@exec $(if $(MAP),$(call with_router,$(or $(ROUTER),valhalla)) --) $(BIN)/tourwright serve $(ARGS)

# The router alone.
roads: $(or $(ROUTER),osrm)
	@exec $(if $(MAP),$(call with_router,$<),$(error Name a map extract in MAP))

# ARGS="-m slow" runs the slow tests instead, and ARGS="-m ''" all.
test: $(VENV)/.with-dev
	$(BIN)/python -m pytest -m "not slow" $(ARGS)

lint: $(VENV)/.with-dev
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy

lint-containers: $(VENV)/.with-containers
	$(BIN)/hadolint Dockerfile osrm/Dockerfile valhalla/Dockerfile
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml

peers: $(VENV)/.with-peers

osrm valhalla: %: $(VENV)/%/.installed

# A geocoder, for the tests. It needs Debian's packages: see docs/addresses.md.
nominatim: $(VENV)/nominatim/.installed

# Of API clients, for the tests. It needs npm.
generators: $(VENV)/generators/.installed

# The accessibility check of the page's tests. It needs npm.
axe: $(VENV)/axe/.installed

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

# The packages ask for Python 3.12, but only their programs are used.
$(VENV)/osrm/.installed $(VENV)/valhalla/.installed: $(VENV)/%/.installed: %/requirements.txt $(VENV)/.created
	@echo "Installing the router '$*'."
	@$(INSTALL) --upgrade --no-deps --only-binary :all: --python-version 3.12 --target $(@D) -r $<
	@touch $@

# On Debian's own Python, since that has PyICU ready-built.
$(VENV)/nominatim/.installed: benchmarks/servers/nominatim.txt $(VENV)/.created
	/usr/bin/python3 -m venv --system-site-packages --without-pip $(@D)
	$(BIN)/python -m pip --python $(@D)/bin/python install --quiet --disable-pip-version-check -r $<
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
