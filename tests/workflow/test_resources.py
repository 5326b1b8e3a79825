"""`site.resources` gives one study other memory or time."""

import re

import pytest

STUDIES = ["eta_sweep", "learned", "learned_sweep", "rates", "comparison_line"]


def requests(output):
    """Each planned job's (megabytes, minutes), by its first output."""
    jobs = re.findall(r"^ +output: ([^,\n]+).*?^ +resources: ([^\n]+)", output, re.MULTILINE | re.DOTALL)
    amounts = {path: dict(entry.split("=") for entry in text.split(", ")) for path, text in jobs}
    return {path: (each.get("mem_mb"), each.get("runtime")) for path, each in amounts.items()}


def test_the_request_reaches_every_stage_of_its_study_and_no_other(fresh):
    chosen = {study: {"mem_mb": 9000 + number} for number, study in enumerate(STUDIES)} | {"folds": {"runtime": 77}}
    usual = requests(fresh.run("tables", "compare", "--dry-run"))
    asked = requests(fresh.run("tables", "compare", "--dry-run", site={"resources": chosen}))
    patterns = [
        r"results/(datasets|metrics)/sweep\b",
        r"results/\w+/\w+/block\d",
        r"results/\w+/learned_sweep/",
        r"results/metrics/rates/",
        r"results/comparison_line/",
    ]
    expected = usual | {"results/metrics/folds.json": (usual["results/metrics/folds.json"][0], "77")}
    for study, pattern in zip(STUDIES, patterns, strict=True):
        paths = [path for path in usual if re.match(pattern, path)]
        assert len(paths) > 1
        expected |= {path: (str(chosen[study]["mem_mb"]), usual[path][1]) for path in paths}
    assert asked == expected


def test_the_scheduler_gets_the_request_doubled_on_a_retry(fresh):
    site = {
        "resources": {"eta_sweep": {"mem_mb": 8000, "runtime": 120}},
        "submit": "sh -c 'echo $0 $1 >> asked; echo 7' {mem_mb} {runtime} {script}",
        "status": "echo FAILED {job}",
        "cancel": "true {job}",
    }
    flags = ["--profile", "profiles/generic", "--seconds-between-status-checks", "1", "--retries", "1"]
    fresh.run("results/datasets/sweep.npz", *flags, cores=None, succeeds=False, site=site)
    assert (fresh.path / "asked").read_text().splitlines() == ["8000 120", "16000 240"]


@pytest.mark.xdist_group("workflow")
def test_a_new_request_reruns_nothing(finished):
    assert finished.planned(site={"resources": {"learned": {"mem_mb": 9000}}}) == []


@pytest.mark.parametrize(
    ("resources", "message"),
    [
        ({"lerned": {"mem_mb": 9000}}, "did you mean 'site.resources.learned'"),
        ({"learned": {"mem": 9000}}, "did you mean 'site.resources.learned.mem_mb'"),
    ],
)
def test_a_misspelt_request_is_refused(resources, message, fresh):
    assert message in fresh.run("--dry-run", succeeds=False, site={"resources": resources})


def test_the_scheduler_gets_the_sites_settings_as_written(fresh):
    fresh.edit("config/site.yaml", "account: null", "account: 012345")
    fresh.edit("config/site.yaml", "sbatch --parsable", "sh -c 'echo \"$@\" >> asked; echo 7' sh")
    site = {"qos": "long", "constraint": "a|b", "gres": "gpu:1", "status": "echo FAILED {job}", "cancel": "true {job}"}
    flags = ["--profile", "profiles/generic", "--seconds-between-status-checks", "1", "--retries", "0"]
    output = fresh.run("results/networks/learned_sweep/eta0.5.npz", *flags, cores=None, succeeds=False, site=site)
    assert {"--account=012345", "--qos=long", "--constraint=a|b", "--gres=gpu:1"} < set(
        (fresh.path / "asked").read_text().split()
    )
    assert output.count("they would stand idle") == 1
