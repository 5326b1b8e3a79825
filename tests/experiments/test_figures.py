import itertools

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from distshrink.experiments.common.scatter import scatter_figure
from distshrink.experiments.common.style import TITLES
from distshrink.experiments.extensions.dimensions.figures import dimensions_figure


def scatter(rng, signals, added=()):
    denoisers = [*TITLES, *added]
    samples = dict.fromkeys(("clean", *denoisers), rng.normal(size=(1, 2000, 2)) * [3, 1])
    values = dict.fromkeys(itertools.product(signals, denoisers), ("0.000",) * 4)
    return scatter_figure(dict.fromkeys(signals, samples), denoisers, ["$W_1$ in the plane"] * 4, values)


def test_the_outline_holds_the_share_that_it_names(rng):
    (outline,) = scatter(rng, ["gaussian"]).axes[0].collections[0].get_paths()
    fresh = rng.normal(size=(5000, 2)) * [3, 1]
    assert outline.contains_points(fresh).mean() == pytest.approx(0.95, abs=0.025)


@pytest.mark.parametrize("added", [[], ["mine", "a_very_long_name_for_a_denoiser", "another_long_name_for_one"]])
def test_notes_and_titles_are_legible_and_clear_of_the_panels(added, rng):
    figure = scatter(rng, ["above", "below"], added)
    FigureCanvasAgg(figure).draw()
    assert min(text.get_fontsize() for text in figure.findobj(Text)) >= 7
    boxes = [text.get_window_extent() for axes in figure.axes for text in (axes.title, *axes.texts) if text.get_text()]
    panels = [box for axes in figure.axes for box in (axes.bbox, axes.xaxis.get_tightbbox())]
    assert max(box.y1 for box in boxes) < figure.bbox.y1
    assert not any(box.overlaps(panel) for box in boxes for panel in panels)
    titles = [axes.title.get_window_extent() for axes in figure.axes if axes.get_title()]
    assert not any(left.overlaps(right) for left, right in itertools.pairwise(titles))


def test_the_dimensions_with_the_most_sample_sizes_get_panels():
    sizes = {2: [1000], 8: [1000, 2000, 4000], 64: [1000, 2000], 256: [1000, 2000]}
    labels = {"signal": "hidden_axes", "noise": "gaussian", "measure": "axes", "score": "none", "method": "linear"}
    errors = {"error": 2.0, "error_low": -1.0, "error_high": 5.0, "floor": 0.1}
    table = pd.DataFrame(labels | errors | {"dimension": d, "n": n} for d in sizes for n in sizes[d])
    panels = dimensions_figure(table).axes
    assert [axes.get_title().split(", ")[1] for axes in panels] == ["n = 1,000", "d = 8", "d = 256"]
    assert np.all(np.diff([panels[0].get_ylim()[0], 0.1, 2.0, panels[0].get_ylim()[1]]) > 0)
