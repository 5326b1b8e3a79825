# The full replication. config/schema.yaml gives each key's range.
# A file passed with --configfile is merged into this one, so it needs only the keys it changes.

seed: 0 # every random stream derives from this number and the name of what it draws

# Add your own to either list, as in  mine: "my_study:mine". See docs/extending.md.
denoisers: { identity: builtin, tweedie: builtin, first: builtin, second: builtin } # Figures 1 to 5 and both sweeps
signals: { gaussian: builtin, mixture: builtin, square: builtin, torus: builtin } # the studies with a learned score

figure1: # the paper states neither n nor the mixtures
  eta: 0.9
  n: 200_000
  mixtures:
    - { weights: [0.5, 0.5], means: [-3, 3], variances: [1.5, 1.5] }
    - { weights: [0.3, 0.45, 0.25], means: [-5, 0, 5], variances: [1.5, 2, 1] }

figure2:
  eta: 0.5
  n: 1000

sweep: # Figure 3
  n: 10_000_000
  etas: [0.001, 0.002, 0.004, 0.007, 0.01, 0.02, 0.04, 0.07, 0.1, 0.2, 0.35, 0.5, 0.9]

learned: # Figures 4 and 5
  eta: 0.5
  train_size: 6400
  test_size: 1000
  seeds: 30
  seeds_per_job: 15 # a job always trains a full block, so adding a seed never redoes one

training:
  network: builtin # the paper's, or module:function from a dimension to a torch.nn.Module
  epochs: 10
  learning_rate: 0.001
  weight_decay: 0.0 # AdamW's; the paper has none
  batch_size: 128 # not stated in the paper
  device: cpu

rates: # slopes are fitted over all these η, for d = 1, 2 and 3
  etas: [0.0005, 0.001, 0.002, 0.004, 0.008]
  dimensions: [1, 2, 3]
  sigma_factors: [0.75, 0.9, 1.1, 1.25] # the σ given to the maps over the true one

folds: # the range of η searched, and the draws of Y at which the map is checked
  low: 0.001
  high: 4
  points: 2000

price:
  eta: 0.5
  n: 200_000

learning_cost: # η and the test size come from `learned`
  train_sizes: [400, 1600, 6400, 25_600, 102_400]
  seeds: 4
  evaluation_size: 100_000

learned_sweep: # config/large.yaml takes n to 10⁷
  etas: [0.025, 0.05, 0.1, 0.2, 0.5, 0.9]
  n: 100_000
  train_size: 6400
  seeds: 4 # networks for each signal and η

training_length: # `snakemake training_length`. η, the training size and the rest of the recipe come from above.
  epochs: [5, 10, 20, 40, 100, 200]
  seeds: 5
  test_size: 20_000
  development_seeds: 2
  strengths: # the best of each is chosen on development signals
    weight_decay: [0.1, 0.3, 1, 3]
    early_stopping: [1, 3, 10, 30] # epochs with no gain
    denoising: [0.1, 0.2, 0.4] # the added noise, over σ

series:
  etas: [0.0005, 0.0007, 0.001, 0.0014, 0.002, 0.003, 0.004, 0.006, 0.008, 0.011, 0.016, 0.023, 0.03, 0.045, 0.06,
         0.08, 0.1, 0.125, 0.15, 0.2, 0.25, 0.35, 0.5, 0.7, 1, 1.4, 2]
  max_order: 8
  nodes: 4000

diffusion:
  sigma: 3 # the noise level at the start
  seeds: 3
  exact: { steps: [4, 8, 16, 32, 64, 128], n: 100_000 }
  learned: { steps: [4, 8, 16, 32, 64], n: 10_000, train_size: 25_600, updates: 1500 }

narrowing:
  eta: 0.05
  widths: [0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 1, 2] # in units of σ
  n: 100_000

dimensions: # `make dimensions`. A setting is signal-dimension-n-noise, from experiments/extensions/dimensions.
  sigma: 0.5 # the signals' columns have variance 1 on average
  seeds: 3
  clean_size: 50_000
  slice: hidden_axes-64-5000-gaussian # part of the default run
  figures: { seeds: 5, epochs: 100, test_size: 100_000 } # for the paper's signals; η comes from `learned`
  settings:
    - hidden_axes-2-2000-gaussian
    - hidden_axes-2-10000-gaussian
    - hidden_axes-2-50000-gaussian
    - hidden_axes-8-2000-gaussian
    - hidden_axes-8-10000-gaussian
    - hidden_axes-8-50000-gaussian
    - hidden_axes-32-2000-gaussian
    - hidden_axes-32-5000-gaussian
    - hidden_axes-32-10000-gaussian
    - hidden_axes-64-2000-gaussian
    - hidden_axes-64-10000-gaussian
    - hidden_axes-64-50000-gaussian
    - hidden_axes-256-5000-gaussian
    - hidden_axes-256-10000-gaussian
    - hidden_axes-256-50000-gaussian
    - hidden_axes-2-10000-laplace
    - hidden_axes-8-10000-laplace
    - hidden_axes-64-10000-laplace
    - chain-8-10000-gaussian
    - chain-64-10000-gaussian
    - patches-8-10000-gaussian
    - patches-64-20000-gaussian
    - patches-256-10000-gaussian
    - digits-64-2000-gaussian
    - gaussian-2-6400-gaussian
    - mixture-2-6400-gaussian
    - square-2-6400-gaussian
    - torus-2-6400-gaussian

pretrained: # `make pretrained`, which downloads the model. See docs/pretrained.md.
  model: google/ddpm-cifar10-32 # a name on the Hugging Face Hub, or a folder
  images: 8
  passes: [10, 20, 40, 80] # through the network, for each image
  converged_passes: 96
  spacings: # the values that the search may give each sampler; the levels are equally spaced in σ^power
    top: [2.5, 5, 10, 20, 40, 80]
    bottom: [0.011, 0.03, 0.08, 0.2, 0.4, 0.8, 1.6, 3.2, 6.4]
    power: [0, 0.143, 0.333, 0.5] # 0 is geometric
  sigmas: [0.05, 0.2, 0.5] # for one denoising step; pixels run from −1 to 1

claims: # the criteria behind the verdicts; paper/tables/claims.csv shows each in use
  slope_tolerance: 0.15
  quadrature_share: 0.1 # a slope counts only if the quadrature error is below this share of the error
  constant_tolerance: 0.05
  identity_tolerance: 0.000001
  covariance_error: 0.25
  small_eta: 0.05
  sampling_floors: 4
  order_of_magnitude: 10
  clear_gain: 2
  z_limit: 1.96
  published_matches: 14
  share_of_seeds: 0.95 # one draw of the paper's is contradicted if so many of our seeds go against it
  learning_factor: 1.5
  order_tolerance: 0.2
  series_order: 5 # higher orders reach float64's rounding before their final slope
  diffusion_steps: 16
  hidden_share: 0.65 # of linear rescaling's error
  patch_share: 0.25
  near_best: 1.15
  tie_margin: 0.05 # the article calls two errors this close a tie

verify:
  reference: results/reference
  tolerances: # networks train in float32, whose rounding differs between processors
    wasserstein: { relative: 0.01, absolute: 0.0001 }
    learning_cost: { relative: 0.05, absolute: 0.0005 }
    eta_sweep: { relative: 0.00001, absolute: 0 }
    price: { relative: 0.000001, absolute: 0 }
    rates: { relative: 0, absolute: 0.002 }
    folds: { relative: 0.01, absolute: 0 }
    learned_sweep: { relative: 0.02, absolute: 0.000001 }
    energy_check: { relative: 0.01, absolute: 0.00001 }
    series_orders: { relative: 0, absolute: 0.01 }
    diffusion: { relative: 0.01, absolute: 0.00001 }
    diffusion_orders: { relative: 0, absolute: 0.02 }
    narrowing: { relative: 0.000001, absolute: 0 }
    claims: { relative: 0, absolute: 0 }

calibration: # `snakemake calibration`. A setting is signal-noise-n, from experiments/calibration.
  seeds: 200
  settings:
    - normal-errors_by_row-15
    - gamma-errors_by_row-40
    - normal-gaussian-200
    - student-gaussian-20000
    - bimodal-gaussian-500
    - uniform-gaussian-2000
    - triangular-gaussian-20000
    - lognormal-laplace-2000
    - bimodal-uniform-5000
    - gamma-errors_follow_value-1000
    - exponential-bounded-20000
    - spiked-spike-3000
    - lognormal-detection_limit-1000
    - gamma-rounded-5000
    - lognormal-proportional-300
    - normal-duplicates-30
    - lognormal-skewed_duplicates-2000
    - logistic-some_repeated-1000
    - beta-binomial-800
    - two_rates-binomial-100
    - gamma-poisson-1000
    - gamma-estimated_errors-500
    - gamma-survey-2000
    - logistic-covariates-1000
    - gamma-covariates-300
    - gamma-correlated_errors-400

compare: # `make compare`. An entry is `builtin`, `module:function` for your own, or null to leave it out.
  n: 4000
  etas: [0.1, 0.5, 0.9]
  seeds: 5
  clean_size: 200_000
  directions: 32
  time_cap: 120 # seconds for one fit
  show: [] # the methods that the figures single out; by default yours, or else ours
  signals:
    gaussian: builtin
    mixture: builtin
    square: builtin
    torus: builtin
    skewed: builtin
    heavy_tailed: builtin
    clusters_10d: builtin
    photo_colours: builtin
  noises:
    gaussian: builtin
    laplace: builtin
    uniform: builtin
  methods:
    identity: builtin # the noisy rows
    paper_maps: builtin # tweedie, first and second, from one network
    second_mixture: builtin
    auto: builtin
    auto_kurtosis: builtin
    recover: builtin
    recover_kurtosis: builtin
    peer_xd: builtin
    peer_npmle: builtin # with peer_variance_matched and peer_transported
    peer_linear: builtin
    peer_smooth_npmle: builtin
    peer_logspline: builtin # this and the next enter only cells of one column
    peer_unimodal: builtin
    # These two and peer_mashr need R (workflow/envs), and are left out without it.
    peer_ashr: { function: builtin, parameters: { max_rows: null } } # a fit to 20,000 rows takes about 15 s
    peer_deconvolver: builtin
  line: # the one-column grid, or null. It shares the seeds, clean_size, time_cap and methods above.
    signals:
      sparse: builtin
      zero_inflated: builtin
      hard_edged: builtin
      flat: builtin
      peaked: builtin
      skewed: builtin
      heavy_tailed: builtin
      bimodal: builtin
    noises: # the noise is 20% of the variance at η = 0.25, and 50% at η = 1
      gaussian: { law: builtin, etas: [0.25, 1], sizes: [200, 2000, 20_000] }
      by_row: { law: builtin, etas: [0.5], sizes: [200, 2000] }
      laplace: { law: builtin, etas: [0.5], sizes: [200, 2000] }
    methods: { paper_maps: null, second_mixture: null, identity: builtin } # changes to the methods above
  real: # the studies on real data, or null. `make real` builds only these, and `make develop` their development part.
    parts: [development, reported]
    noise_sd: 0.7 # of the added noise, in standard deviations of the column
    # The lists under each noise are numbers of rows. `draws` is the size of the sample from an estimated law.
    development:
      columns: { gaussian: [200, 1000], laplace: [200], seeds: 1, draws: 50_000 }
      tables: { gaussian: [500], laplace: [], seeds: 1, draws: 10_000 }
      records: { readings: [2], n: 1000, seeds: 1, draws: 50_000 }
    reported: # these also hold for your own tables
      columns: { gaussian: [200, 2000], laplace: [500], seeds: 2, draws: 50_000 }
      tables: { gaussian: [1000], laplace: [1000], seeds: 1, draws: 10_000 }
      records: { readings: [2, 4], n: 1000, seeds: 3, draws: 50_000 }
    # The coverage of `recover` on each part's columns, at each noise and size, with and without true bounds; or null.
    regimes: { noise_sds: [0.15, 0.5, 1.5, 4], sizes: [40, 2000, 100_000], laws: [gaussian, laplace], seeds: 1 }
    # The guess at each cell of the tables, by the number of rows in each design; or null.
    whole_rows: { one_sigma: 300, by_cell: 1000, missing: 1000 }
    own: {} # your tables, as in  clinic: { file: clinic.csv, columns: [sbp, dbp] }
    methods: # changes to the methods above
      second_mixture: null
      auto_kurtosis: null
      recover_kurtosis: null
      peer_normal: builtin
      peer_ash: builtin
      peer_mashr: builtin

leaderboard: # runs the methods of `compare` and `denoisers` that the stored tables lack, and ranks them among the rest
  stored: results/reference
  rerun: [] # stored methods to run again, as for their times on your machine
