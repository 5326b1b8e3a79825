"""The guess at each cell of the real tables, from its whole row, beside the normal model and extreme deconvolution."""
