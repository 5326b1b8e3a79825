include: "methods.smk"


rule compare_cell:
    input:
        code=code("compare_cell"),
    output:
        "results/{grid}/{signal}/{noise}/{method}.json",
    log:
        "logs/{grid}/{signal}/{noise}/{method}.log",
    benchmark:
        "logs/{grid}/{signal}/{noise}/{method}.tsv"
    wildcard_constraints:
        grid=one_of(GRIDS),
    conda:
        lambda wildcards: environment_of(compared_functions(wildcards)["method"])
    threads: 1
    resources:
        **needs(compared_megabytes, compared_minutes, study=lambda wildcards: wildcards.grid),
    params:
        seed=config["seed"],
        functions=compared_functions,
        fingerprints=lambda wildcards: list(map(fingerprints, compared_functions(wildcards).values())),
        settings=compared_settings,
    script:
        "../scripts/compare_cell.py"


rule real_populations:
    input:
        code=lambda wildcards: code("compute", REAL.groups[wildcards.data].reader) + REAL.groups[wildcards.data].files,
    output:
        r"results/real/{data,\w+}/populations.npz",
    log:
        "logs/real/{data}/populations.log",
    conda:
        CONDA
    threads: 1
    resources:
        **needs(1500, study="real"),
    params:
        function=lambda wildcards: REAL.groups[wildcards.data].reader,
        arguments=lambda wildcards: REAL.groups[wildcards.data].arguments,
    script:
        "../scripts/compute.py"


rule real_trials:
    input:
        populations="results/real/{data}/populations.npz",
        code=code("real_trials"),
    output:
        r"results/real/{data,\w+}/{method}.json",
    log:
        "logs/real/{data}/{method}.log",
    benchmark:
        "logs/real/{data}/{method}.tsv"
    conda:
        lambda wildcards: environment_of(REAL.methods[wildcards.method])
    threads: 1
    resources:
        **needs(1500, 60, study="real"),
    params:
        seed=config["seed"],
        part=lambda wildcards: REAL.groups[wildcards.data].part,
        function=lambda wildcards: REAL.methods[wildcards.method],
        fingerprints=lambda wildcards: fingerprints(REAL.methods[wildcards.method]),
        settings=lambda wildcards: REAL.groups[wildcards.data].settings,
    script:
        "../scripts/real_trials.py"


rule real:
    input:
        absent_peers,
        standing_for("real", PLAN.outputs("real")),
        with_intermediates(PLAN.outputs("real")),


rule develop:
    input:
        standing_for("develop", PLAN.outputs("develop")),
        with_intermediates(PLAN.outputs("develop")),


rule compare:
    input:
        absent_peers,
        standing_for("compare", PLAN.outputs("compare") + PLAN.outputs("real")),
        with_intermediates(PLAN.outputs("compare") + PLAN.outputs("real")),
