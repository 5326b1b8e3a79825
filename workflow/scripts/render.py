from distshrink.pipeline.jobs import logged

with logged(snakemake.log[0]):
    from distshrink.pipeline.notebook import render_notebook

    render_notebook(snakemake.input.notebook, snakemake.output[0])
