$schema: https://json-schema.org/draft/2020-12/schema
$defs:
  positive: &positive { type: number, exclusiveMinimum: 0 }
  eta: &eta { type: number, minimum: 0.00000001, maximum: 100 }
  etas: &etas { type: array, items: *eta, minItems: 1, uniqueItems: true }
  transport_size: &transport_size { type: integer, minimum: 10, maximum: 5000 } # exact W₁ is dense
  sample_size: &sample_size { type: integer, minimum: 100, maximum: 10_000_000 }
  few_seeds: &few_seeds { type: integer, minimum: 2, maximum: 100 }
  step_counts: &step_counts { type: array, items: { type: integer, minimum: 1, maximum: 10_000 }, minItems: 2, uniqueItems: true }
  functions: &functions
    type: object
    propertyNames: { type: string, pattern: '^\w+$' }
    additionalProperties: { type: [string, "null"], pattern: '^(builtin|[\w.]+:\w+)$' }
  with_parameters: &with_parameters
    type: [string, object, "null"]
    pattern: '^(builtin|[\w.]+:\w+)$'
    additionalProperties: false
    properties: &parameters
      function: { type: string, pattern: '^(builtin|[\w.]+:\w+)$' }
      parameters: { type: object, propertyNames: { type: string } }
  methods: &methods
    <<: *functions
    additionalProperties:
      <<: *with_parameters
      dependentRequired: { parameters: [function] }
      properties:
        <<: *parameters
        command: { type: string, pattern: '\S' }
  names: &names { type: array, items: { type: string, pattern: '^\w+$' }, uniqueItems: true }
  additions: &additions
    <<: *functions
    type: [object, "null"]
    propertyNames: { type: string, pattern: '^[A-Za-z][A-Za-z0-9_]*$' }
  tolerance: &tolerance
    type: object
    additionalProperties: false
    properties: { relative: { type: number, minimum: 0 }, absolute: { type: number, minimum: 0 } }
  section: &section { type: object, additionalProperties: false }
  repeats: &repeats { type: integer, minimum: 1, maximum: 1000 }
  real_laws: &real_laws
    <<: *section
    properties:
      gaussian: { type: array, items: *sample_size, minItems: 1, uniqueItems: true }
      laplace: { type: array, items: *sample_size, uniqueItems: true }
      seeds: *repeats
      draws: *sample_size
  real_part: &real_part
    <<: *section
    properties:
      columns: *real_laws
      tables: *real_laws
      records:
        <<: *section
        properties:
          readings: { type: array, items: { type: integer, minimum: 2, maximum: 100 }, minItems: 1, uniqueItems: true }
          n: *sample_size
          seeds: *repeats
          draws: *sample_size

<<: *section
properties:
  seed: { type: integer, minimum: 0 }
  denoisers: { <<: *additions, additionalProperties: { <<: *with_parameters, required: [function] } }
  signals: *additions
  figure1:
    <<: *section
    properties:
      eta: *eta
      n: *sample_size
      mixtures:
        type: array
        minItems: 1
        items:
          <<: *section
          required: [weights, means, variances]
          properties:
            weights: { type: array, items: *positive }
            means: { type: array, items: { type: number } }
            variances: { type: array, items: *positive }
  figure2:
    <<: *section
    properties: { eta: *eta, n: *transport_size }
  sweep:
    <<: *section
    properties:
      n: { type: integer, minimum: 100, maximum: 200_000_000 } # a job holds about 60 bytes a point
      etas: *etas
  learned:
    <<: *section
    properties:
      eta: *eta
      train_size: *sample_size
      test_size: *transport_size
      seeds: { type: integer, minimum: 2, maximum: 10_000 }
      seeds_per_job: { type: integer, minimum: 1, maximum: 100 }
  training:
    <<: *section
    properties:
      epochs: { type: integer, minimum: 1, maximum: 10_000 }
      network: { type: string, pattern: '^(builtin|[\w.]+:\w+)$' }
      learning_rate: *positive
      weight_decay: { type: number, minimum: 0 }
      batch_size: { type: integer, minimum: 1, maximum: 100_000 }
      device: { type: string, pattern: "^(cpu|mps|cuda(:[0-9]+)?)$" }
  rates:
    <<: *section
    properties:
      etas: { type: array, items: { type: number, minimum: 0.0001, maximum: 1 }, minItems: 2, uniqueItems: true }
      dimensions: { enum: [[2], [1, 2], [2, 3], [1, 2, 3]] } # the figures show d = 2
      sigma_factors: { type: array, items: { <<: *positive, not: { const: 1 } }, minItems: 1, uniqueItems: true }
  folds:
    <<: *section
    properties:
      low: { <<: *eta, maximum: 0.1 }
      high: { <<: *eta, minimum: 0.2 }
      points: { type: integer, minimum: 10, maximum: 1_000_000 }
  price:
    <<: *section
    properties: { eta: *eta, n: *sample_size }
  learning_cost:
    <<: *section
    properties:
      train_sizes: { type: array, items: *sample_size, minItems: 1, uniqueItems: true }
      seeds: { type: integer, minimum: 2, maximum: 100 }
      evaluation_size: *sample_size
  learned_sweep:
    <<: *section
    properties: { etas: *etas, n: *sample_size, train_size: *sample_size, seeds: *few_seeds }
  training_length:
    <<: *section
    properties:
      epochs: *step_counts
      seeds: *few_seeds
      test_size: *sample_size
      development_seeds: *repeats
      strengths:
        <<: *section
        properties:
          weight_decay: &strengths { type: array, items: *positive, minItems: 1, uniqueItems: true }
          early_stopping: *strengths
          denoising: *strengths
  series:
    <<: *section
    properties:
      etas: *etas
      max_order: { type: integer, minimum: 1, maximum: 10 }
      nodes: { type: integer, minimum: 100, maximum: 100_000 }
  diffusion:
    <<: *section
    properties:
      sigma: { type: number, minimum: 0.1, maximum: 100 }
      seeds: *few_seeds
      exact:
        <<: *section
        properties: { steps: *step_counts, n: *sample_size }
      learned:
        <<: *section
        properties:
          steps: *step_counts
          n: *sample_size
          train_size: *sample_size
          updates: { type: integer, minimum: 1, maximum: 10_000_000 }
  narrowing:
    <<: *section
    properties:
      eta: *eta
      widths: { type: array, items: *positive, minItems: 1, uniqueItems: true }
      n: *sample_size
  calibration:
    <<: *section
    properties:
      seeds: { type: integer, minimum: 2 }
      settings: { type: array, items: { type: string, pattern: '^\w+-\w+-\d+$' }, minItems: 1, uniqueItems: true }
  dimensions:
    <<: *section
    properties:
      sigma: *positive
      seeds: *few_seeds
      clean_size: *sample_size
      slice: &dimensions_setting { type: string, pattern: '^\w+-\d+-\d+-\w+$' }
      figures:
        <<: *section
        properties: { seeds: *few_seeds, epochs: { type: integer, minimum: 1 }, test_size: *sample_size }
      settings: { type: array, items: *dimensions_setting, minItems: 1, uniqueItems: true }
  pretrained:
    <<: *section
    properties:
      model: { type: string, minLength: 1 }
      images: { type: integer, minimum: 3, maximum: 256 }
      passes: { type: array, items: { type: integer, minimum: 3, maximum: 1000 }, minItems: 1, uniqueItems: true }
      converged_passes: { type: integer, minimum: 8, maximum: 1000 }
      spacings:
        <<: *section
        properties:
          top: &levels { type: array, items: *positive, minItems: 1, uniqueItems: true }
          bottom: *levels
          power: { <<: *levels, items: { type: number, minimum: 0, maximum: 2 } }
      sigmas: *levels
  claims:
    <<: *section
    properties:
      hidden_share: *positive
      patch_share: *positive
      near_best: *positive
      tie_margin: *positive
      slope_tolerance: *positive
      quadrature_share: *positive
      constant_tolerance: *positive
      identity_tolerance: *positive
      covariance_error: *positive
      small_eta: *positive
      sampling_floors: *positive
      order_of_magnitude: *positive
      clear_gain: *positive
      z_limit: *positive
      published_matches: *positive
      share_of_seeds: *positive
      learning_factor: *positive
      order_tolerance: *positive
      series_order: { type: integer, minimum: 1 }
      diffusion_steps: { type: integer, minimum: 1 }
  verify:
    <<: *section
    properties:
      reference: { type: string }
      tolerances:
        <<: *section
        properties:
          wasserstein: *tolerance
          learning_cost: *tolerance
          eta_sweep: *tolerance
          price: *tolerance
          rates: *tolerance
          folds: *tolerance
          learned_sweep: *tolerance
          energy_check: *tolerance
          series_orders: *tolerance
          diffusion: *tolerance
          diffusion_orders: *tolerance
          narrowing: *tolerance
          claims: *tolerance
  compare:
    <<: *section
    properties:
      n: *sample_size
      etas: *etas
      seeds: { type: integer, minimum: 2, maximum: 1000 }
      clean_size: *sample_size
      directions: { type: integer, minimum: 1, maximum: 1000 }
      time_cap: *positive
      show: *names
      signals: *functions
      noises: *functions
      methods: *methods
      line:
        <<: *section
        type: [object, "null"]
        properties:
          signals: *functions
          methods: *methods
          noises:
            <<: *functions
            additionalProperties:
              <<: *section
              type: [object, "null"]
              required: [law, etas, sizes]
              properties:
                law: { type: string, pattern: '^(builtin|[\w.]+:\w+)$' }
                etas: *etas
                sizes: { type: array, items: *sample_size, minItems: 1, uniqueItems: true }
      real:
        <<: *section
        type: [object, "null"]
        properties:
          parts: { type: array, items: { enum: [development, reported] }, uniqueItems: true }
          noise_sd: *positive
          development: *real_part
          reported: *real_part
          regimes:
            <<: *section
            type: [object, "null"]
            properties:
              noise_sds: { type: array, items: *positive, minItems: 1, uniqueItems: true }
              sizes: { type: array, items: { <<: *sample_size, minimum: 5 }, minItems: 1, uniqueItems: true }
              laws: { type: array, items: { enum: [gaussian, laplace] }, minItems: 1, uniqueItems: true }
              seeds: *repeats
          methods: *methods
          own:
            <<: *functions
            additionalProperties:
              <<: *section
              type: [object, "null"]
              required: [file, columns]
              properties:
                file: { type: string, minLength: 1 }
                columns: { type: array, items: { type: string }, minItems: 1, maxItems: 32, uniqueItems: true }
                unit: { type: string }
  leaderboard:
    <<: *section
    properties: { stored: { type: string, minLength: 1 }, rerun: *names }
  site:
    <<: *section
    properties:
      account: &name { type: [string, "null"] }
      partition: *name
      qos: *name
      constraint: *name
      gpus: { type: integer, minimum: 0 }
      gres: { type: [string, "null"], pattern: '^\w+(:[\w.]+)?(:\d+[TGM]?)?$' } # what the Slurm plugin takes
      gpu_partition: *name
      gpu_qos: *name
      gpu_constraint: *name
      resources:
        type: [object, "null"]
        additionalProperties: { <<: *section, properties: { mem_mb: *positive, runtime: *positive } }
      submit: { type: string, pattern: "{script}" }
      cancel: { type: string, pattern: "{job}" }
      status: { type: string, pattern: "{job}" }
      failed_pattern: { type: string, minLength: 1 }
      done_pattern: { type: string, minLength: 1 }
      forgotten_pattern: { type: [string, "null"], minLength: 1 }
