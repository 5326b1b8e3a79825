"""The law of one column as masses on a grid, under any kind of noise. Start at `fit.py`, beside docs/model.md."""
