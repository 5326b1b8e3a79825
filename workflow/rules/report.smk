# The article reads these from results/reference, and leaves out the section of any that is not there.
STORED = [
    *expand("{study}{end}", study=["comparison", "comparison_line", "real_laws", "real_noise"], end=["", "_summary"]),
    "calibration",
    "dimensions",
    "dimensions_seeds",
    "training_length",
    "pretrained",
]


rule paper:
    input:
        **{name: table_files(name) for name in TABLES},
        sources=[
            ROOT / "paper/replication.typ",
            *sorted(ROOT.glob("paper/sections/*.typ")),
            ROOT / "paper/references.bib",
        ],
        references=[path for name in STORED for path in ROOT.glob(f"results/reference/{name}.csv")],
        figures=expand("paper/figures/{name}.pdf", name=PLAN.names("figures")),
        code=code("typeset"),
    output:
        "paper/replication.pdf",
    log:
        "logs/paper.log",
    localrule: True
    conda:
        CONDA
    resources:
        **needs(700),
    params:
        tables=TABLES,
        provenance={
            "commit": commit_of(ROOT),
            "config": {
                key: value for key, value in config.items() if key not in ("compare", "leaderboard", "site", "verify")
            },
            "added_noise_sd": (COMPARE.get("real") or {}).get("noise_sd"),
        },
    script:
        "../scripts/typeset.py"


rule walkthrough:
    input:
        notebook=ROOT / "notebooks/paper_walkthrough.ipynb",
        tables=[path for name in ("rates", "wasserstein", "claims") for path in table_files(name)],
        figures=[path for number in (1, 3, 4) for path in figure_files(f"figure{number}")],
        code=code("render"),
    output:
        "paper/walkthrough.html",
    log:
        "logs/walkthrough.log",
    localrule: True
    conda:
        CONDA
    resources:
        **needs(500),
    script:
        "../scripts/render.py"


rule verify:
    """Has no output, so it always runs."""
    input:
        with_intermediates(map(table_files, config["verify"]["tolerances"])),
        **{name: table_files(name) for name in config["verify"]["tolerances"]},
        code=code("verify"),
    log:
        "logs/verify.log",
    localrule: True
    conda:
        CONDA
    resources:
        **needs(300),
    params:
        reference=str(ROOT / config["verify"]["reference"]),
        tolerances=config["verify"]["tolerances"],
    script:
        "../scripts/verify.py"
