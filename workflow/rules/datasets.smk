rule sweep_data:
    """The other rules that compute inherit from this one. `job` names the log and the benchmark."""
    input:
        code=code("compute", "distshrink.experiments.paper.figure_3.data"),
    output:
        "results/datasets/sweep.npz",
    log:
        "logs/<job>.log",
    benchmark:
        "logs/<job>.tsv"
    pathvars:
        job="datasets/sweep",
    conda:
        CONDA
    threads: 1
    resources:
        **needs(200 + config["sweep"]["n"] / 40_000, study="eta_sweep"),
    params:
        function="distshrink.experiments.paper.figure_3.data:sweep_data",
        arguments={"seed": SEED, "n": config["sweep"]["n"]},
    script:
        "../scripts/compute.py"


use rule sweep_data as illustration_data with:
    input:
        code=code("compute", "distshrink.experiments.paper.figures_1_2.data"),
    output:
        "results/datasets/{figure}.npz",
    pathvars:
        job="datasets/{figure}",
    localrule: True
    resources:
        **needs(200 + config["figure1"]["n"] / 5000, study="illustrations"),
    params:
        function="distshrink.experiments.paper.figures_1_2.data:illustration_data",
        arguments=lambda wildcards: {"seed": SEED, "figure": wildcards.figure, "settings": config[wildcards.figure]},


use rule sweep_data as learned_data with:
    input:
        code=code("compute", "distshrink.experiments.paper.figures_4_5.data"),
    output:
        "results/datasets/{signal}/block{block}.npz",
    pathvars:
        job="datasets/{signal}/block{block}",
    priority: 1
    localrule: True
    resources:
        **needs(200 + BLOCK_POINTS / 15_000, study="learned"),
    params:
        function="distshrink.experiments.paper.figures_4_5.data:learned_data",
        arguments=of_block(
            entry=lambda wildcards: SIGNALS[wildcards.signal],
            eta=LEARNED["eta"],
            train_size=LEARNED["train_size"],
            test_size=LEARNED["test_size"],
        ),
