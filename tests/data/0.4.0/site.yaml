# Your cluster's settings, for both profiles. None of them affects a result. See docs/cluster.md.
site:
  account: null
  partition: null
  qos: null
  constraint: null # node features, as in "icelake|milan"
  gpus: 0 # for each training job; also set `training: {device: cuda}`, here or in config.yaml
  gres: null # in place of `gpus`, as in gpu:a100:1. Anything but a GPU, such as lscratch:10, goes with every job
  # For the jobs that get GPUs, if they differ from the above.
  gpu_partition: null
  gpu_qos: null
  gpu_constraint: null
  resources: {} # in place of our estimates, by study: { learned_sweep: { mem_mb: 8000, runtime: 120 } }

  # Only for profiles/generic. These suit Slurm: put your scheduler's own here.
  # A word whose {placeholder} is null or 0 is left out. The command must print the job's id.
  submit: >-
    sbatch --parsable --job-name={rule} --output=logs/cluster/%j.log --cpus-per-task={threads} --mem={mem_mb}M
    --time={runtime} --account={account} --partition={partition} --qos={qos} --constraint={constraint}
    --gpus={gpus} --gres={gres} {script}
  cancel: scancel {job}
  status: squeue --noheader --states=all --format=%T --jobs={job}
  # These are searched for in the output of `status`.
  failed_pattern: FAIL|CANCELLED|TIMEOUT|OUT_OF_MEMORY|DEADLINE|PREEMPTED|REVOKED|SPECIAL_EXIT
  done_pattern: COMPLETED
  forgotten_pattern: null # how it says that a job is gone; null knows Slurm, PBS, LSF and Grid Engine
