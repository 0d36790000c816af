# By default everything runs on passagemath in .venv, which is set up on first use.
# With SAGE=sage it runs on that SageMath instead, and nothing is installed.
PYTHON ?= python3
VENV ?= .venv
PIP_EXTRA ?=

ifdef SAGE
RUN := PYTHONPATH="$(CURDIR)" .ci/sage-python "$(SAGE)"
READY :=
PEERS :=
IN_PARALLEL :=
else
RUN := $(VENV)/bin/python
READY := $(VENV)/ready
PEERS := .ring/ready .mathics/ready
IN_PARALLEL := --numprocesses 2 --dist loadfile --no-loadscope-reorder
endif

SOAK_CASES ?= 2000

.PHONY: run test soak peers lint docs notebooks bench answers

run: $(READY)
	$(RUN) -m sage_klein 1/5 1/2 2/3

# A peer that cannot be fetched costs only its own tests. In CI those tests fail instead.
test: $(READY)
	@$(MAKE) --keep-going --no-print-directory peers || \
		echo "Notice: a download failed, so the tests that need it are skipped."
	$(RUN) -m pytest -q -rfEs $(IN_PARALLEL)

soak: $(READY)
	$(RUN) -m pytest -q --sweeps $(IN_PARALLEL)
	$(RUN) tests/soak/soak.py expressions 0 $(SOAK_CASES)
	$(RUN) tests/soak/soak.py problems 0 $(SOAK_CASES)
	$(RUN) tests/soak/soak.py roots 0 $(SOAK_CASES)
	$(RUN) tests/soak/soak.py sequences 0 $(SOAK_CASES)
	$(RUN) tests/soak/soak.py values 0 $(SOAK_CASES)
	$(RUN) tests/soak/soak.py grid 0 4000

peers: $(PEERS)
	@:

lint: .lint/ready
	.lint/bin/ruff check
	.lint/bin/ruff format --check
	.lint/bin/mypy

docs: $(READY)
	$(RUN) -m sphinx -W --keep-going -b html docs docs/_build/html

notebooks: $(READY)
	$(RUN) notebooks/execute.py

bench: $(READY)
	$(RUN) benchmarks/coverings.py
	$(RUN) benchmarks/schwarz_list.py
	$(RUN) benchmarks/equations.py
	$(RUN) benchmarks/systems.py
	$(RUN) benchmarks/pullbacks.py
	$(RUN) benchmarks/pfq_pullbacks.py
	$(RUN) benchmarks/groups.py
	$(RUN) benchmarks/values.py
	$(RUN) benchmarks/singular_points.py
	$(RUN) benchmarks/factors.py
	$(RUN) benchmarks/tables.py

# Compare the answers to the lists in the folder LISTS with those of the commit BASE.
BASE ?= HEAD
EARLIER = .answers/$(shell git rev-parse $(BASE))

answers: $(READY)
	@test -d "$(LISTS)" || { echo "Name the folder of the lists, as LISTS=folder."; exit 1; }
	test -f $(EARLIER).json || { mkdir -p $(EARLIER) && \
		git archive $(BASE) sage_klein | tar -x -C $(EARLIER) && \
		PYTHONPATH=$(EARLIER) $(filter-out PYTHONPATH=%,$(RUN)) \
		benchmarks/answers.py record "$(LISTS)" $(EARLIER).json; }
	$(RUN) benchmarks/answers.py compare "$(LISTS)" $(EARLIER).json

define CHECK_PYTHON
$(PYTHON) -c 'import sys; v = sys.version_info[:2]; sys.exit(0 if (3, 11) <= v <= (3, 14) else \
"passagemath needs Python 3.11 to 3.14, but $(PYTHON) is %d.%d. " % v + \
"Add PYTHON=python3.12 to choose another, or SAGE=sage to use an installed SageMath.")'
endef

$(VENV)/ready: setup.py
	@$(CHECK_PYTHON)
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --editable ".[passagemath,test]" $(PIP_EXTRA)
	touch $@

# Sage's hypergeometric ring and Mathics3, against which the tests run.
.ring/ready: .ci/fetch_ring.py | $(READY)
	$(RUN) $< .ring
	touch $@

.mathics/ready:
	@$(CHECK_PYTHON)
	$(PYTHON) -m venv .mathics
	.mathics/bin/python -m pip install --quiet Mathics3==10.0.1 packaging
	touch $@

.lint/ready: requirements-lint.txt
	$(PYTHON) -m venv .lint
	.lint/bin/python -m pip install --quiet --requirement $<
	touch $@
