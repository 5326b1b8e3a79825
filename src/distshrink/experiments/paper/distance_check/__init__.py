"""Our energy distances beside dcor's, on the samples of Figures 2, 4 and 5."""
