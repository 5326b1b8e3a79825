use rule sweep_data as denoise_illustration with:
    input:
        data="results/datasets/{figure}.npz",
        code=code("compute", "distshrink.experiments.paper.figures_1_2.denoising"),
    output:
        "results/denoised/{figure}.npz",
    pathvars:
        job="denoised/{figure}",
    localrule: True
    resources:
        **needs(200 + config["figure1"]["n"] / 4000, study="illustrations"),
    params:
        function="distshrink.experiments.paper.figures_1_2.denoising:denoise_illustration",
        arguments=lambda wildcards: {
            "seed": SEED,
            "figure": wildcards.figure,
            "settings": config[wildcards.figure],
            "denoisers": DENOISERS,
        },


use rule sweep_data as denoise_learned with:
    input:
        data="results/datasets/{signal}/block{block}.npz",
        networks="results/networks/{signal}/block{block}.npz",
        code=code("compute", "distshrink.experiments.paper.figures_4_5.denoising"),
    output:
        "results/denoised/{signal}/block{block}.npz",
    pathvars:
        job="denoised/{signal}/block{block}",
    resources:
        **needs(800 + BLOCK_POINTS / 30_000, study="learned"),
    params:
        function="distshrink.experiments.paper.figures_4_5.denoising:denoise_learned",
        arguments=of_block(eta=LEARNED["eta"], network=NETWORK, denoisers=DENOISERS),
