use rule sweep_data as train with:
    input:
        data="results/datasets/{signal}/block{block}.npz",
        code=code("compute", "distshrink.experiments.paper.figures_4_5.training"),
    output:
        "results/networks/{signal}/block{block}.npz",
    pathvars:
        job="networks/{signal}/block{block}",
    priority: 1  # a long chain of jobs starts here
    resources:
        **needs(
            900 + BLOCK_POINTS / 15_000,
            5 + BLOCK_POINTS * TRAINING["epochs"] / 1e6,
            training=True,
            study="learned",
        ),
    params:
        function="distshrink.experiments.paper.figures_4_5.training:train_block",
        arguments=of_block(training=TRAINING, network=NETWORK),


use rule sweep_data as train_for_sweep with:
    input:
        code=code("compute", "distshrink.experiments.common.training"),
    output:
        "results/networks/learned_sweep/{subfolder}eta{eta}.npz",
    pathvars:
        job="networks/learned_sweep/{subfolder}eta{eta}",
    resources:
        **needs(
            900 + SWEEP["seeds"] * SWEEP["train_size"] / 15_000,
            5 + SWEEP["seeds"] * SWEEP["train_size"] * TRAINING["epochs"] / 4e5,
            training=True,
            study="learned_sweep",
        ),
    params:
        function="distshrink.experiments.common.training:networks_for_signals",
        arguments=lambda wildcards: {
            "seed": SEED,
            "cells": f"learned_sweep/{{signal}}/{float(wildcards.eta)}",
            "signals": signals_in(wildcards.subfolder),
            "eta": float(wildcards.eta),
            "seeds": SWEEP["seeds"],
            "train_size": SWEEP["train_size"],
            "training": TRAINING,
            "network": NETWORK,
        },


use rule sweep_data as train_for_cost with:
    input:
        code=code("compute", "distshrink.experiments.common.training"),
    output:
        r"results/networks/learning_cost/{subfolder}n{train_size,\d+}.npz",
    pathvars:
        job="networks/learning_cost/{subfolder}n{train_size}",
    priority: 2  # the longest job is among these
    resources:
        **needs(
            900 + COST_POINTS / 15_000,
            5 + COST_POINTS * TRAINING["epochs"] / 4e5,
            training=True,
            study="learning_cost",
        ),
    params:
        function="distshrink.experiments.common.training:networks_for_signals",
        arguments=lambda wildcards: {
            "seed": SEED,
            "cells": f"learning/{{signal}}/{wildcards.train_size}",
            "signals": signals_in(wildcards.subfolder),
            "eta": LEARNED["eta"],
            "seeds": COST["seeds"],
            "train_size": int(wildcards.train_size),
            "training": TRAINING,
            "network": NETWORK,
        },
