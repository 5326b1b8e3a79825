use rule sweep_data as measure with:
    input:
        unpack(lambda wildcards: inputs_of(PLAN.cells[wildcards.cell], "compute")),
    output:
        "results/metrics/{cell}.json",
    pathvars:
        job="metrics/{cell}",
    wildcard_constraints:
        cell=one_of(PLAN.cells),
    resources:
        **needs(
            lambda wildcards: PLAN.cells[wildcards.cell].study.mem_mb,
            lambda wildcards: PLAN.cells[wildcards.cell].study.minutes,
            lambda wildcards: PLAN.cells[wildcards.cell].study.training,
            lambda wildcards: PLAN.cells[wildcards.cell].study.name,
        ),
    params:
        function=lambda wildcards: PLAN.cells[wildcards.cell].function,
        arguments=lambda wildcards: PLAN.cells[wildcards.cell].arguments,
