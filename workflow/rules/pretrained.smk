# The jobs of the study `pretrained` that run its network. The tables and figures come from its entry in studies.smk.
PRETRAINED = config["pretrained"]
IN_PRETRAINED = "distshrink.experiments.extensions.pretrained"
IMAGE_MODEL = {"seed": SEED, "model": PRETRAINED["model"], "device": config["training"]["device"]}
SPACINGS = {"main": pretrained_jobs.main_passes(PRETRAINED["passes"]), "ladders": PRETRAINED["spacings"]}
MODEL_FILES = pretrained_jobs.model_files(PRETRAINED["model"])
# About twice what CIFAR-10's model needs on one core: the memory of a step of second order, and an image's pass.
IMAGE_MEGABYTES, PASS_MINUTES = 4000, 0.005


wildcard_constraints:
    starts="development|reported",
    sampler=one_of(pretrained_jobs.METHODS),


use rule sweep_data as pretrained_flow with:
    input:
        code=code("compute", f"{IN_PRETRAINED}.images") + MODEL_FILES,
    output:
        pretrained_jobs.CONVERGED,
    pathvars:
        job="datasets/pretrained/{starts}",
    priority: 1
    resources:
        **needs(
            IMAGE_MEGABYTES,
            10 + 2 * PRETRAINED["images"] * PRETRAINED["converged_passes"] * PASS_MINUTES,
            training=True,
            study="pretrained",
        ),
    params:
        function=f"{IN_PRETRAINED}.images:converged_images",
        arguments=lambda wildcards: {
            **IMAGE_MODEL,
            "starts": wildcards.starts,
            "count": PRETRAINED["images"] if wildcards.starts == "reported" else pretrained_jobs.DEVELOPMENT_IMAGES,
            "passes": PRETRAINED["converged_passes"],
            "ladders": PRETRAINED["spacings"],
        },


use rule sweep_data as pretrained_search with:
    input:
        converged=pretrained_jobs.CONVERGED.format(starts="development"),
        code=code("compute", f"{IN_PRETRAINED}.search") + MODEL_FILES,
    output:
        pretrained_jobs.SEARCH,
    pathvars:
        job="metrics/pretrained/spacings/{sampler}",
    resources:
        **needs(IMAGE_MEGABYTES, 10 + 30 * sum(PRETRAINED["passes"]) * PASS_MINUTES, training=True, study="pretrained"),
    params:
        function=f"{IN_PRETRAINED}.search:search_spacings",
        arguments=lambda wildcards: {
            **IMAGE_MODEL,
            **SPACINGS,
            "method": wildcards.sampler,
            "passes": PRETRAINED["passes"],
        },


use rule sweep_data as pretrained_samples with:
    input:
        converged=pretrained_jobs.CONVERGED.format(starts="reported"),
        search=pretrained_jobs.SEARCH,
        code=code("compute", f"{IN_PRETRAINED}.images") + MODEL_FILES,
    output:
        pretrained_jobs.SAMPLES,
    pathvars:
        job="denoised/pretrained/samplers/{sampler}",
    resources:
        **needs(
            IMAGE_MEGABYTES,
            10 + 3 * PRETRAINED["images"] * sum(PRETRAINED["passes"]) * PASS_MINUTES,
            training=True,
            study="pretrained",
        ),
    params:
        function=f"{IN_PRETRAINED}.images:sampled_images",
        arguments=lambda wildcards: {**IMAGE_MODEL, **SPACINGS, "method": wildcards.sampler},


use rule sweep_data as pretrained_one_step with:
    input:
        converged=pretrained_jobs.CONVERGED.format(starts="reported"),
        code=code("compute", f"{IN_PRETRAINED}.images") + MODEL_FILES,
    output:
        pretrained_jobs.DENOISED,
    pathvars:
        job="denoised/pretrained/one_step",
    resources:
        **needs(
            IMAGE_MEGABYTES,
            10 + 30 * PRETRAINED["images"] * len(PRETRAINED["sigmas"]) * PASS_MINUTES,
            training=True,
            study="pretrained",
        ),
    params:
        function=f"{IN_PRETRAINED}.images:denoised_images",
        arguments={**IMAGE_MODEL, "sigmas": PRETRAINED["sigmas"]},


rule pretrained:
    input:
        standing_for("pretrained", PLAN.outputs("pretrained")),
        with_intermediates(PLAN.outputs("pretrained")),
