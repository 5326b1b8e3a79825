if problems := unknown_studies(SITE_RESOURCES, PLAN.measured):
    raise WorkflowError("The config is not valid:\n" + "\n".join(problems))
if workflow.is_main_process and (warning := idle_gpu_warning(SITE, TRAINING["device"])):
    logger.warning(warning)


onstart:
    if workflow.executor_plugin.name == "cluster-generic" and (problem := unsent_settings(SITE)):
        raise WorkflowError(problem)
    if workflow.executor_plugin.name == "slurm":
        settings = workflow.executor_settings
        if problem := slurm_problem(settings.status_command, settings.init_seconds_before_status_checks):
            raise WorkflowError(problem)


onerror:
    cancel_active(SITE)


rule versions:
    """An input of every job that imports the package, so that a new version reruns those jobs."""
    output:
        r"results/versions/{package,\w+}.txt",
    log:
        "logs/versions/{package}.log",
    localrule: True
    conda:
        CONDA
    params:
        pins=lambda wildcards: pins(wildcards.package),
    shell:
        r"printf '%s\n' {params.pins:q} >{output:q} 2>{log:q}"
