from distshrink.experiments.comparison.origin import real_sampling, with_origin
from distshrink.experiments.real_data.trials import run_trials
from distshrink.pipeline.jobs import logged
from distshrink.pipeline.storage import load_arrays, save_rows

# Where processes are spawned, each worker that a method starts imports this script again.
if __name__ == "__main__":
    with logged(snakemake.log[0]):
        params, populations = snakemake.params, load_arrays(snakemake.input.populations)
        method = snakemake.wildcards.method
        rows = run_trials(populations, params.seed, params.part, method, params.function, params.settings)
        sampling = real_sampling(params.seed, params.settings)
        save_rows(snakemake.output[0], with_origin(rows, params.function, sampling))
