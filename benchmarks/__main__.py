"""Prints the tables of results/reference/performance.md. It fails if two sides disagree, not on a missed target."""

from functools import partial

import numpy as np

from benchmarks import answers, cases, dimensions, recovery, tables, tensors, whole_rows
from benchmarks.check_cost import added_share
from benchmarks.measure import Setup, measure, show, target

# Work, baseline, case, target ratio, and the relative and absolute tolerance between the two results.
PAIRS = [
    ("W₁ and energy distance, four denoisers, n = 10⁷", "SciPy", cases.line_metrics, 15, 1e-8, 0),
    ("Training 15 networks as one stack", "autograd, one at a time", cases.stacked_training, 1.5, 0, 1e-4),
    ("Training 4 networks in closed form", "autograd, as one stack", cases.closed_form_training, 2, 0, 1e-4),
    ("`second` from the network, 10⁶ points", "chunked autograd", cases.network_second, 2, 0, 1e-4),
    ("`second` from a mixture, 10⁶ points", "chunked autograd", cases.mixture_second, 5, 0, 1e-10),
    ("Energy distance in 2-D, n = 10⁴", "dcor", cases.plane_energy, 3, 1e-9, 0),
    ("Energy distance by directions in 2-D, n = 10⁵", "our pairwise sum", cases.sliced_energy, 50, 1e-3, 0),
]
# Work, case, and the limits in seconds and megabytes.
BUDGETS: list[tuple[str, Setup, float | None, float | None]] = [
    ("`denoise`, 6,400 × 2", partial(cases.default_denoise, 6400), 2, None),
    ("`denoise`, 10⁵ × 2", partial(cases.default_denoise, 10**5), None, None),
    ("`denoise`, 10⁶ × 2", partial(cases.default_denoise, 10**6), 20, 1000),
    ("`denoise`, 6,400 × 20", partial(cases.default_denoise, 6400, 20), None, None),
    ("`distshrink --help`", cases.show_help, 0.5, None),
]


def main() -> None:
    show("Work", "Baseline", "Its time, peak memory", "Ours", "Ratio", "Target")
    show(*["---"] * 6)
    for work, name, case, wanted, relative, absolute in PAIRS:
        slow, fast = measure(partial(case, False)), measure(partial(case, True))
        np.testing.assert_allclose(fast.value, slow.value, relative, absolute, equal_nan=False, err_msg=work)
        ratio = slow.seconds / fast.seconds
        sides = (f"{side.seconds:.3g} s, {side.peak_mb:.0f} MB" for side in (slow, fast))
        show(work, name, *sides, f"{ratio:.1f}×", target(f"{wanted}×", ratio >= wanted))

    print()
    show("Work", "Time", "Peak memory", "Target")
    show(*["---"] * 4)
    times = {}
    for work, setup, seconds, megabytes in BUDGETS:
        result = measure(setup)
        times[work] = result.seconds
        limits = ((seconds, "s", result.seconds), (megabytes, "MB", result.peak_mb))
        targets = ", ".join(target(f"{limit} {unit}", value <= limit) for limit, unit, value in limits if limit)
        show(
            work, f"{result.seconds:.3g} s", f"{result.peak_mb:.0f} MB" if setup is not cases.show_help else "", targets
        )
    growth = times["`denoise`, 10⁶ × 2"] / times["`denoise`, 10⁵ × 2"]
    show("`denoise`, 10⁶ rows over 10⁵", f"{growth:.1f}×", "", target("12×", growth <= 12))
    added = added_share(10**4, 1)
    show("The model check over the rest of `denoise`, 10⁴ rows", f"{added:.0%}", "", target("25%", added <= 0.25))
    print()
    recovery.main()
    print()
    answers.main()
    print()
    whole_rows.main()
    print()
    dimensions.main()
    print()
    tensors.main()
    print()
    tables.main()


if __name__ == "__main__":
    main()
