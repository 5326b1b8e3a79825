from snakemake.utils import min_version

min_version("9.27")


configfile: f"{workflow.basedir}/config/config.yaml"
configfile: f"{workflow.basedir}/config/site.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/studies.smk"
include: "workflow/rules/environment.smk"
include: "workflow/rules/datasets.smk"
include: "workflow/rules/training.smk"
include: "workflow/rules/denoising.smk"
include: "workflow/rules/metrics.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/comparison.smk"
include: "workflow/rules/leaderboard.smk"
include: "workflow/rules/pretrained.smk"
include: "workflow/rules/shortcuts.smk"


rule all:
    default_target: True
    input:
        with_intermediates([rules.paper.output, rules.walkthrough.output]),


rule tables:
    input:
        standing_for("tables", [*map(table_files, TABLES)]),
        with_intermediates(map(table_files, TABLES)),


rule calibration:
    input:
        standing_for("calibration", PLAN.outputs("calibration")),
        with_intermediates(PLAN.outputs("calibration")),


rule dimensions:
    input:
        standing_for("dimensions", PLAN.outputs("dimensions")),
        with_intermediates(PLAN.outputs("dimensions")),


rule training_length:
    input:
        standing_for("training_length", PLAN.outputs("training_length")),
        with_intermediates(PLAN.outputs("training_length")),
