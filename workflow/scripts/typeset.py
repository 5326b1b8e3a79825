from distshrink.experiments.report.article.build import build_article
from distshrink.pipeline.jobs import logged
from distshrink.pipeline.tables import read_table

with logged(snakemake.log[0]):
    inputs = snakemake.input
    tables = {name: read_table(inputs[name]) for name in snakemake.params.tables}
    references = inputs.get("references", [])
    build_article(snakemake.output[0], inputs.sources, inputs.figures, tables, references, snakemake.params.provenance)
