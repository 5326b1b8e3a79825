"""What the workflow plans for the study `pretrained`. None of this needs diffusers."""

import re


def test_the_default_run_neither_imports_diffusers_nor_loads_a_model(fresh):
    """Every package that a job imports has a file of versions."""
    planned = fresh.planned_files()
    assert "results/versions/numpy.txt" in planned
    assert [path for path in planned if re.search("diffusers|huggingface|pretrained", path)] == []


def test_every_job_that_runs_the_network_gets_the_device_and_a_gpu(fresh):
    with (fresh.path / "Snakefile").open("a") as snakefile:
        snakefile.write('\nprint("device:", IMAGE_MODEL["device"])\n')
    output = fresh.run("pretrained", "--dry-run", training={"device": "cuda"}, site={"gpus": 1})
    assert "device: cuda" in output
    jobs = re.findall(r"^(?:local)?rule (\w+):\n((?: .*\n)+)", output, re.MULTILINE)
    on_gpu = {rule for rule, details in jobs if "gpu=1" in details}
    assert on_gpu == {"pretrained_flow", "pretrained_search", "pretrained_samples", "pretrained_one_step"}
    assert "output: paper/tables/pretrained.csv" in output
