# make design MODEL=hotel.ifc [CONFIG=site.toml] [OUT=folder]
# make batch MODELS=folder [OUT=folder] [WORKERS=2]
# make test

PYTHON ?= python3
BIN := .venv/bin

# A bare name is looked up in the current folder, then among the samples. The shell does the
# looking, since make itself cannot hold a path with spaces.
export MODEL MODELS CONFIG OUT WORKERS

.PHONY: design batch test lint bench schemas

design: .venv/.run
	@test -n "$$MODEL" || { echo "Name a model: make design MODEL=hotel.ifc" >&2; exit 2; }
	@model="$$MODEL"; \
	if [ ! -e "$$model" ] && [ -e "sample_models/$$model" ]; then model="sample_models/$$model"; fi; \
	$(BIN)/loadpath design "$$model" $${CONFIG:+--config "$$CONFIG"} $${OUT:+--out "$$OUT"}

batch: .venv/.run
	@test -n "$$MODELS" || { echo "Name a folder: make batch MODELS=sample_models" >&2; exit 2; }
	@$(BIN)/loadpath batch "$$MODELS" --out "$${OUT:-out/batch}" \
		$${CONFIG:+--config "$$CONFIG"} $${WORKERS:+--workers "$$WORKERS"}

test: lint
	$(BIN)/pytest -n auto --dist loadgroup

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

schemas: .venv/.run
	$(BIN)/python -m adapters.json_schemas

bench: .venv/.dev
	$(BIN)/pip install --quiet -e ".[bench]"
	$(BIN)/python -m benchmarks

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Loadpath needs Python 3.11 or later: make PYTHON=python3.12 ..." >&2; exit 2; }
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet -e .
	@touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet -e ".[dev]"
	@touch $@ .venv/.run
