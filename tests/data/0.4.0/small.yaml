# Every stage at toy size, for tests and for trying a cluster. Its numbers mean little.
figure1: { n: 5000 }
figure2: { n: 200 }
sweep: { n: 100_000, etas: [0.01, 0.5] }
learned: { train_size: 640, test_size: 150, seeds: 2, seeds_per_job: 2 }
training: { epochs: 3 }
rates: { etas: [0.001, 0.004], dimensions: [1, 2], sigma_factors: [0.9] }
folds: { points: 100 }
price: { n: 5000 }
learning_cost: { train_sizes: [400], seeds: 2, evaluation_size: 2000 }
learned_sweep: { etas: [0.5], n: 1000, train_size: 256, seeds: 2 }
training_length:
  epochs: [1, 3]
  seeds: 2
  test_size: 500
  development_seeds: 1
  strengths: { weight_decay: [1], early_stopping: [1], denoising: [0.2] }
series: { etas: [0.008, 0.011, 0.016, 0.5], max_order: 3, nodes: 400 }
diffusion:
  seeds: 2
  exact: { steps: [4, 8], n: 1000 }
  learned: { steps: [4, 8], n: 200, train_size: 256, updates: 10 }
narrowing: { widths: [0.01, 1], n: 1000 }
dimensions:
  seeds: 2
  clean_size: 1000
  slice: hidden_axes-33-320-gaussian
  figures: { seeds: 2, epochs: 4, test_size: 1000 }
  settings: [hidden_axes-33-320-gaussian, hidden_axes-2-320-laplace, patches-36-320-gaussian, square-2-320-gaussian]
pretrained:
  images: 3
  passes: [3, 5]
  converged_passes: 12
  spacings: { top: [10], bottom: [0.1, 1.6], power: [0.143] }
  sigmas: [0.2]
calibration: { seeds: 2, settings: [normal-errors_by_row-15, beta-binomial-100, gamma-survey-200] }
compare:
  n: 400
  etas: [0.25]
  seeds: 2
  clean_size: 5000
  signals: { gaussian: null, mixture: null, square: null, torus: null, heavy_tailed: null, clusters_10d: null, photo_colours: null }
  noises: { gaussian: null, uniform: null }
  line:
    signals: { zero_inflated: null, hard_edged: null, flat: null, peaked: null, skewed: null, heavy_tailed: null, bimodal: null }
    noises: { gaussian: null, by_row: { sizes: [200] }, laplace: null }
  real: # `parts` is empty so that `compare` needs no data package; `develop` still runs
    parts: []
    development: &real_sizes
      columns: { gaussian: [200], laplace: [], seeds: 1, draws: 2000 }
      tables: { gaussian: [200], laplace: [], seeds: 1, draws: 2000 }
      records: { readings: [2], n: 200, seeds: 1, draws: 2000 }
    reported: *real_sizes
    whole_rows: null
    regimes: { noise_sds: [4], sizes: [40], laws: [laplace] }
