"""What the flags mean together, and the mistakes in them that show without reading the file."""

from argparse import Namespace

from distshrink.observations.limits import Limits, parse_limits
from distshrink.observations.observe import require_dimension


def limits_of(options: Namespace) -> Limits:
    """Without any limit that a column gives."""
    limit, ceiling = (None if isinstance(each, str) else each for each in (options.detection_limit, options.ceiling))
    return parse_limits(options.bounds, options.spike, limit, ceiling)


def limit_columns(options: Namespace) -> dict[str, str]:
    return {flag: name for flag in ("detection_limit", "ceiling") if isinstance(name := getattr(options, flag), str)}


def _has_limits(options: Namespace) -> bool:
    return limits_of(options) != Limits() or bool(limit_columns(options))


def is_additive(options: Namespace) -> bool:
    """Whether the noise is additive, and of a known size."""
    return bool(options.sigma or options.se_columns or options.variance_columns) and options.df is None


def says_more(options: Namespace) -> bool:
    """Whether anything is given besides the values and their noise, which the paper's maps could not use."""
    given = (options.weights, options.strata, options.clusters, options.covariates, options.categories)
    return _has_limits(options) or any(given)


def check_options(options: Namespace) -> None:
    count, by_row = len(options.columns or [None]), options.se_columns or options.variance_columns
    require_dimension(count)
    if (options.replicates or options.unit) and count > 1:
        raise ValueError("--replicates and --unit give readings of one quantity, so --columns can name only one column")
    for flag in ("sigma", "kurtosis", "se-columns", "variance-columns"):
        if (given := getattr(options, flag.replace("-", "_"))) and len(given) not in (1, count):
            raise ValueError(f"--{flag} has {len(given)} entries for {count} column(s); give one, or one for each")
    if options.df is not None and not (by_row or options.sigma):
        raise ValueError("--df describes standard errors, so it goes with --se-columns, --variance-columns or --sigma")
    if count > 1 and (_has_limits(options) or not is_additive(options)):
        raise ValueError(
            f"--columns names {count} columns, but counts, --cv, --df, --bounds, --spike, --detection-limit and "
            "--ceiling are for one"
        )
    if given := options.error_correlations:
        if not by_row or count < 2:
            raise ValueError("--error-correlations goes with two or more --columns and their --se-columns")
        if len(given) != (pairs := count * (count - 1) // 2):
            raise ValueError(f"--error-correlations has {len(given)} entries, and {count} columns make {pairs} pair(s)")
    limits_of(options)
