"""What `second` costs beside `first` in `tensors.step`, with a convolutional score and no gradients kept."""

from functools import partial

from benchmarks.cases import Work
from benchmarks.measure import measure, show, target

SHAPES = [(16, 1, 28, 28), (4, 3, 128, 128)]
DIVERGENCES: dict[str, str | int] = {"`heat`": "heat", "1 probe": 1, "4 probes": 4}
MOST_RATIO = 5
_CHANNELS = 32


def move(shape: tuple[int, ...], method: str, divergence: str | int = "exact") -> Work:
    import torch
    from torch import nn

    from distshrink.tensors import step

    torch.manual_seed(0)
    first = nn.Conv2d(shape[1], _CHANNELS, 3, padding=1)
    rest = nn.Sequential(
        nn.SiLU(),
        nn.Conv2d(_CHANNELS, _CHANNELS, 3, padding=1),
        nn.SiLU(),
        nn.Conv2d(_CHANNELS, shape[1], 3, padding=1),
    )

    def score(y: torch.Tensor, sigma: torch.Tensor) -> torch.Tensor:
        return rest(first(y) + sigma.log()) / sigma

    @torch.no_grad()
    def work(y: torch.Tensor) -> float:
        return step(y, score, 0.5, method=method, divergence=divergence).std().item()

    work(torch.randn(1, shape[1], 2, 2))
    return partial(work, torch.randn(shape))


def main() -> None:
    show("`tensors.step`, batch", "Map", "Time, peak memory", "Over `first`", "Target")
    show(*["---"] * 5)
    for shape in SHAPES:
        name, first = " × ".join(map(str, shape)), measure(partial(move, shape, "first"))
        show(name, "`first`", f"{first.seconds:.2g} s, {first.peak_mb:.0f} MB", "", "")
        exact = {"`exact`": "exact"} if shape == SHAPES[0] else {}  # the larger would take hours
        for label, divergence in (DIVERGENCES | exact).items():
            second = measure(partial(move, shape, "second", divergence))
            ratio = second.seconds / first.seconds
            verdict = "" if divergence == "exact" else target(f"{MOST_RATIO}×", ratio <= MOST_RATIO)
            show(
                name, f"`second`, {label}", f"{second.seconds:.2g} s, {second.peak_mb:.0f} MB", f"{ratio:.1f}×", verdict
            )


if __name__ == "__main__":
    main()
