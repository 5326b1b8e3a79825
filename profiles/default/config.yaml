# Snakemake loads this on every run, and its keys override those of --profile: keep it small.
rerun-incomplete: true
scheduler: greedy # the default solves an integer program before each of these short jobs
# Snakemake re-examines every waiting job once a timespan for each job finished so far. With hundreds of
# jobs that takes most of a core, unless it looks less often and at fewer of them.
max-jobs-per-timespan: 200/2s
scheduler-subsample: 10
conda-not-block-search-path-envvars: true # with --sdm conda, jobs find this checkout and your modules by PYTHONPATH
