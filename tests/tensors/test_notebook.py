import json

import matplotlib.pyplot as plt

from tests.checkout import ROOT


def test_the_notebook_runs_and_shows_what_it_says():
    cells = json.loads((ROOT / "notebooks/your_own_model.ipynb").read_text(encoding="utf-8"))["cells"]
    names = {}
    exec("\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"), names)
    plt.close(names["figure"])

    clean, moved = names["clean"], names["moved"]
    errors = {name: (images - clean).square().mean() for name, images in moved.items()}
    assert min(errors, key=errors.get) == "tweedie"
    assert moved["tweedie"].var(0).mean() < clean.var(0).mean()
    assert names["start"].grad.norm() > 0
