# Each study, with its folder under src/distshrink/experiments. docs/development.md says how to add one.
SEED = config["seed"]
ENTRANTS = Entrants(config, any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method))
NAMES = {"denoiser_names": list(DENOISERS)}
# The rows of panels in each figure. A user's signals follow the paper's, in Figure 5.
PANELS = {"figure2": ["figure2"], "figure4": list(SIGNALS)[:2], "figure5": list(SIGNALS)[2:]}
LEARNED, COST, COMPARE = config["learned"], config["learning_cost"], ENTRANTS.compare
BLOCK_POINTS = LEARNED["seeds_per_job"] * LEARNED["train_size"]
COST_POINTS = COST["seeds"] * max(COST["train_sizes"])
GRIDS = grids_of(COMPARE)
REAL = RealJobs(COMPARE)
SWEEP, DIFFUSION = config["learned_sweep"], config["diffusion"]
DIFFUSION_MOVES = max(
    weight * DIFFUSION[score]["n"] * sum(DIFFUSION[score]["steps"])
    for score, weight in dict(exact=1, learned=10).items()
)

DIMENSIONS = {"seed": SEED, **config["dimensions"], "training": TRAINING}
DIMENSIONS["figures"] = {"eta": LEARNED["eta"], **DIMENSIONS["figures"]}
# The claims read these from results/reference, and leave out any that is not there.
STORED_FOR_CLAIMS = {
    name: [str(path)]
    for name in ("dimensions_seeds", "training_length_seeds", "pretrained")
    for path in ROOT.glob(f"results/reference/{name}.csv")
}

LENGTH = config["training_length"]
# The paper's recipe, which each remedy changes in one way.
RECIPE = {
    **{key: LEARNED[key] for key in ("eta", "train_size")},
    **{key: TRAINING[key] for key in ("learning_rate", "batch_size", "device")},
    "checkpoints": sorted(LENGTH["epochs"]),
}
LENGTH_POINTS = LEARNED["train_size"] * max(LENGTH["epochs"])


def candidates(remedy):
    return [f"{remedy}-{strength}" for strength in LENGTH["strengths"].get(remedy, [])]


def tried_strengths(cell):
    return [f"results/metrics/training_remedies/{candidate}.json" for candidate in candidates(cell["remedy"])]


def dimensions_study(name, settings, target):
    values = max(
        int(dimension) * max(int(n), DIMENSIONS["clean_size"])
        for _, dimension, n, _ in (setting.split("-") for setting in settings)
    )
    return Study(
        name,
        f"extensions/{name}",
        DIMENSIONS,
        grid={"setting": settings},
        cell=f"{name}/{{setting}}",
        mem_mb=1200 + values / 6000,
        minutes=5 + DIMENSIONS["seeds"] * (2 + values / 4e6),
        training=True,
        target=target,
    )


PLAN = Plan(
    Study(
        "illustrations",
        "paper/figures_1_2",
        NAMES,
        grid={"figure": ["figure1", "figure2"]},
        cell="{figure}",
        files={
            "illustration_rows": {"samples": "results/denoised/{figure}.npz"},
            "figure1": {"samples": "results/denoised/figure1.npz", "distances": "results/metrics/figure1.json"},
            "figure2": {"samples": "results/denoised/figure2.npz", "distances": printed("figure2")},
        },
        mem_mb=400 + config["figure1"]["n"] / 5000 + config["figure2"]["n"] ** 2 / 15_000,
    ),
    Study(
        "eta_sweep",
        "paper/figure_3",
        {"seed": SEED, "denoisers": DENOISERS, **NAMES},
        grid={"eta": sorted(map(float, config["sweep"]["etas"]))},
        cell="sweep/eta{eta}",
        files={"sweep_rows": {"data": "results/datasets/sweep.npz"}},
        mem_mb=400 + config["sweep"]["n"] / 10_000,
        minutes=5 + config["sweep"]["n"] / 2e7,
    ),
    Study(
        "learned",
        "paper/figures_4_5",
        {**LEARNED, **NAMES},
        grid={"signal": list(SIGNALS), "block": range(math.ceil(LEARNED["seeds"] / LEARNED["seeds_per_job"]))},
        cell="{signal}/block{block}",
        files={
            "learned_rows": {"samples": "results/denoised/{signal}/block{block}.npz"},
            "figure4": {"samples": denoised("figure4"), "distances": printed("figure4")},
            "figure5": {"samples": denoised("figure5"), "distances": printed("figure5")},
        },
        mem_mb=400 + LEARNED["test_size"] ** 2 / 15_000,
        minutes=5 + LEARNED["seeds_per_job"] * LEARNED["test_size"] ** 2 / 1e7,
    ),
    Study(
        "rates",
        "paper/theorems/rates",
        config["rates"],
        grid={"dimension": config["rates"]["dimensions"]},
        cell="rates/d{dimension}",
        mem_mb=700 + 0.1 / min(config["rates"]["etas"]),
        minutes=5 + len(config["rates"]["etas"]),
    ),
    Study("identities", "paper/theorems/identities", config["figure2"]),
    Study(
        "folds",
        "paper/theorems/folds",
        {"seed": SEED, **config["folds"]},
        mem_mb=300 + config["folds"]["points"] / 550,
        minutes=5 + config["folds"]["points"] / 2000,
    ),
    Study(
        "price",
        "extensions/price",
        {"seed": SEED, **config["price"]},
        mem_mb=300 + config["price"]["n"] / 3000,
        minutes=5 + config["price"]["n"] / 500_000,
    ),
    Study(
        "learning_cost",
        "extensions/learning_cost",
        {"seed": SEED, **LEARNED, **COST, "network": NETWORK},
        grid={"signal": list(SIGNALS), "train_size": sorted(COST["train_sizes"])},
        cell="learning_cost/{signal}/n{train_size}",
        by_cell=signal_entry,
        files={
            "learning_rows": {
                "networks": lambda cell: networks_folder("learning_cost", cell["signal"]) + f"n{cell['train_size']}.npz"
            }
        },
        mem_mb=700 + COST["seeds"] * COST["evaluation_size"] / 15_000,
        minutes=5 + COST["seeds"] * COST["evaluation_size"] / 3e5,
    ),
    Study(
        "learned_sweep",
        "extensions/learned_sweep",
        {"seed": SEED, **SWEEP, "network": NETWORK, "denoisers": DENOISERS, **NAMES},
        grid={"signal": list(SIGNALS), "eta": sorted(map(float, SWEEP["etas"]))},
        cell="learned_sweep/{signal}/eta{eta}",
        by_cell=signal_entry,
        files={
            "cell_rows": {
                "networks": lambda cell: networks_folder("learned_sweep", cell["signal"]) + f"eta{cell['eta']}.npz"
            }
        },
        mem_mb=700 + SWEEP["n"] * (5 + SWEEP["seeds"]) / 60_000,
        minutes=5 + SWEEP["n"] * (4 + SWEEP["seeds"]) / 2e6,
    ),
    Study(
        "energy_check",
        "paper/distance_check",
        grid={"figure": list(PANELS)},
        cell="energy_check/{figure}",
        by_cell=lambda cell: {"names": PANELS[cell["figure"]]},
        files={"distance_rows": {"samples": lambda cell: denoised(cell["figure"])}},
        mem_mb=600 + max(config["figure2"]["n"], LEARNED["test_size"]) ** 2 / 10_000,
    ),
    Study("series", "extensions/series", config["series"], minutes=5 + config["series"]["nodes"] / 20_000),
    Study(
        "diffusion",
        "extensions/diffusion",
        {"seed": SEED, **DIFFUSION},
        grid={"score": ["exact", "learned"]},
        mem_mb=900 + max(DIFFUSION[score]["n"] for score in ("exact", "learned")) / 3000,
        minutes=5 + DIFFUSION["seeds"] * (DIFFUSION["learned"]["updates"] / 3000 + DIFFUSION_MOVES / 2e7),
    ),
    Study(
        "narrowing",
        "extensions/narrowing",
        {"seed": SEED, **config["narrowing"]},
        mem_mb=300 + config["narrowing"]["n"] / 1200,
    ),
    dimensions_study("dimensions_slice", [DIMENSIONS["slice"]], "paper"),
    # After the studies whose tables it reads.
    Study(
        "claims",
        "report/claims",
        {"criteria": config["claims"], "train_size": LEARNED["train_size"]},
        files={"claims_table": STORED_FOR_CLAIMS},
    ),
    dimensions_study("dimensions", DIMENSIONS["settings"], "dimensions"),
    pretrained_jobs.pretrained_study(config["pretrained"]["model"]),
    Study(
        "training_remedies",
        "extensions/training_length/tuning",
        {"seed": SEED, **LENGTH, "recipe": RECIPE},
        grid={"candidate": [candidate for remedy in LENGTH["strengths"] for candidate in candidates(remedy)]},
        cell="training_remedies/{candidate}",
        mem_mb=1000 + LENGTH["test_size"] / 500,
        minutes=5 + LENGTH["development_seeds"] * LENGTH_POINTS / 5e5,
        training=True,
        target="training_length",
    ),
    Study(
        "training_length",
        "extensions/training_length",
        {"seed": SEED, **LENGTH, "recipe": RECIPE},
        grid={"remedy": ["none", *LENGTH["strengths"]]},
        cell="training_length/{remedy}",
        files={"remedy_rows": {"tried": tried_strengths}},
        mem_mb=1000 + LENGTH["test_size"] / 50,
        minutes=5 + LENGTH["seeds"] * LENGTH_POINTS / 4e5,
        training=True,
        target="training_length",
    ),
    Study(
        "calibration",
        "calibration",
        {"seed": SEED, "seeds": config["calibration"]["seeds"]},
        grid={"setting": config["calibration"]["settings"]},
        cell="calibration/{setting}",
        mem_mb=600,
        minutes=5 + config["calibration"]["seeds"] / 20,
        target="calibration",
    ),
    *(
        Study(name, folder, {"shown": ENTRANTS.shown()}, rows=GRIDS[name].files(), target="compare")
        for name, folder in dict(comparison="comparison", comparison_line="comparison/line").items()
        if name in GRIDS and GRIDS[name].files()
    ),
    *(
        Study(name, f"real_data/{name}", {"shown": ENTRANTS.shown()}, rows=REAL.files(name), target=target)
        for name, target in dict(real_laws="real", real_noise="real", real_development="develop").items()
        if REAL.files(name)
    ),
    *(
        Study(
            f"{target}_regimes",
            "real_data/regimes",
            {"seed": SEED, "part": part, **REAL.regimes},
            grid={"noise_sd": REAL.regimes["noise_sds"], "n": REAL.regimes["sizes"]},
            files={"regime_rows": {"populations": f"results/real/{part}/populations.npz"}},
            mem_mb=1000 + max(REAL.regimes["sizes"]) / 1000,
            minutes=15 * REAL.regimes["seeds"],
            target=target,
        )
        for target, part in dict(real="reported", develop="development").items()
        if REAL.has_regimes(part)
    ),
)
TABLES = PLAN.names("tables")


wildcard_constraints:
    figure="figure[12]",
    signal=r"\w+",
    noise=r"\w+",
    method=r"\w+",
    block=r"\d+",
    subfolder=r"(\w+/)?",
    eta=r"[0-9.e+-]+",
