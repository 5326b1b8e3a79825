# For a cluster: the learned sweep at the sample size of Figure 3. Each of its 24 cells is a job of under 2 GB.
learned_sweep: { n: 10_000_000 }
