use rule sweep_data as train with:
    input:
        data="results/datasets/{signal}/block{block}.npz",
        code=code("compute", "distshrink.experiments.paper.figures_4_5.training"),
    output:
        "results/networks/{signal}/block{block}.npz",
    pathvars:
        job="networks/{signal}/block{block}",
    priority: 1  # the longest chain of jobs starts here
    resources:
        **needs(
            600 + BLOCK_POINTS / 15_000,
            5 + BLOCK_POINTS * config["training"]["epochs"] / 3e6,
            training=True,
            study="learned",
        ),
    params:
        function="distshrink.experiments.paper.figures_4_5.training:train_block",
        arguments=of_block(training=config["training"]),


use rule sweep_data as train_for_sweep with:
    input:
        code=code("compute", "distshrink.experiments.extensions.learned_sweep.training"),
    output:
        "results/networks/learned_sweep/eta{eta}.npz",
    pathvars:
        job="networks/learned_sweep/eta{eta}",
    resources:
        **needs(
            600 + SWEEP["seeds"] * SWEEP["train_size"] / 15_000,
            5 + SWEEP["seeds"] * SWEEP["train_size"] * config["training"]["epochs"] / 7e5,
            training=True,
            study="learned_sweep",
        ),
    params:
        function="distshrink.experiments.extensions.learned_sweep.training:sweep_networks",
        arguments=lambda wildcards: {
            "seed": SEED,
            "eta": float(wildcards.eta),
            "seeds": SWEEP["seeds"],
            "train_size": SWEEP["train_size"],
            "training": config["training"],
        },
