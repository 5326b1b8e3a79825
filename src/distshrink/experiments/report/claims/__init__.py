"""A computed verdict on each claim: the paper's, and apart from them our own."""
