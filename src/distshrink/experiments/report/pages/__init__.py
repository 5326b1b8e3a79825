"""The tables on the pages of results/reference. Those of the comparisons stand beside their studies."""
