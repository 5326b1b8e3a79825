"""The distances printed in Figures 2, 4 and 5, by POT and dcor, beside those from our own code."""
