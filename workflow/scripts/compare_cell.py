from distshrink.experiments.comparison.cell import run_cells
from distshrink.experiments.comparison.origin import grid_sampling, with_origin
from distshrink.pipeline.jobs import logged
from distshrink.pipeline.storage import save_rows

# Where processes are spawned, each worker that a method starts imports this script again.
if __name__ == "__main__":
    with logged(snakemake.log[0]):
        params = snakemake.params
        rows = run_cells(params.seed, dict(snakemake.wildcards), params.functions, params.settings)
        sampling = grid_sampling(params.seed, params.settings)
        save_rows(snakemake.output[0], with_origin(rows, params.functions["method"], sampling))
