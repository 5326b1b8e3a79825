"""Figures 4 and 5: the maps with a learned score, beside the published distances."""
