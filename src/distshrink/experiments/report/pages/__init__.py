"""The results that the README and the docs show. Those of the comparisons stand beside their studies."""
