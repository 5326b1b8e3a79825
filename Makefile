PYTHON ?= python3
CORES ?= all
FROM ?= .
RUN := . .venv/bin/activate &&
SNAKEMAKE := $(RUN) PYTHONPATH="$$PWD/workflow/plugins$${PYTHONPATH:+:$$PYTHONPATH}" snakemake --logger compact --cores $(CORES)

.PHONY: replicate resume verify compare leaderboard real develop dimensions pretrained reference bench test test-quick test-cluster lint

replicate: .venv/.installed
	@$(SNAKEMAKE)

# After a kill. Only when no other run is using this folder, since it removes the lock.
resume: .venv/.installed
	$(RUN) snakemake --unlock
	find . -path ./.venv -prune -o -name '.partial-*' -type f -exec rm {} +
	@$(SNAKEMAKE)

verify: .venv/.installed
	@$(SNAKEMAKE) verify

compare: .venv/.peers
	@$(SNAKEMAKE) compare

leaderboard: .venv/.peers
	@$(SNAKEMAKE) leaderboard $(if $(CONFIG),--configfile "$(CONFIG)")

real: .venv/.peers
	@$(SNAKEMAKE) real

develop: .venv/.peers
	@$(SNAKEMAKE) develop
	@$(RUN) python -m distshrink.experiments.real_data.page --develop

dimensions: .venv/.installed
	@$(SNAKEMAKE) dimensions

pretrained: .venv/.diffusers
	@$(SNAKEMAKE) pretrained

# Accept the results built in FROM as the reference, after a change that is meant to move them.
# A picture counts as built there only if its PDF is, since the PNGs are committed.
reference: .venv/.installed
	@[ -d "$(FROM)/paper/tables" ] || { echo "$(FROM) has no paper/tables: build the results there first" >&2; exit 1; }
	for file in results/reference/*.csv; do table="$(FROM)/paper/tables/$${file##*/}"; [ ! -f "$$table" ] || cp "$$table" "$$file" || exit; done
	for file in figures/*.png; do name="$$(basename "$$file" .png)"; [ ! -f "$(FROM)/paper/figures/$$name.pdf" ] || cmp -s "$(FROM)/$$file" "$$file" || cp "$(FROM)/$$file" "$$file" || exit; done
	[ ! -f "$(FROM)/paper/replication.pdf" ] || cp "$(FROM)/paper/replication.pdf" results/reference/
	$(RUN) python -m distshrink.experiments.pages

bench: .venv/.installed
	$(RUN) python -m benchmarks

test: .venv/.installed
	$(RUN) OMP_NUM_THREADS=1 NUMBA_NUM_THREADS=1 pytest -n 2 --dist loadgroup

test-quick: .venv/.installed
	$(RUN) OMP_NUM_THREADS=1 NUMBA_NUM_THREADS=1 pytest -n 2 @tests/quick.txt

test-cluster: .venv/.installed
	$(RUN) tests/cluster/with_slurm.sh pytest -m cluster tests/cluster

lint: .venv/.installed
	$(RUN) ruff check . && ruff format --check . && mypy
	$(RUN) snakefmt --check Snakefile workflow/rules && snakemake --lint

.venv/.installed: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11, 5) or sys.exit("Python 3.11.5 or later is needed: make PYTHON=python3.11")'
	@$(PYTHON) -c 'import sys; sys.platform in ("linux", "darwin") or sys.exit("This needs Linux or macOS; on Windows, use WSL 2")'
	@$(PYTHON) -c 'import platform, sys; (sys.platform, platform.machine()) != ("darwin", "x86_64") or sys.exit("On macOS this needs Apple silicon and an arm64 Python: torch has no build for Intel Macs")'
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --requirement requirements.lock
	.venv/bin/python -m pip install --quiet --no-deps --editable .
	touch $@

.venv/.peers: .venv/.installed requirements-compare.lock
	.venv/bin/python -m pip install --quiet --requirement requirements-compare.lock --constraint requirements.lock
	touch $@

.venv/.diffusers: .venv/.installed requirements-pretrained.lock
	.venv/bin/python -m pip install --quiet --requirement requirements-pretrained.lock --constraint requirements.lock
	touch $@
