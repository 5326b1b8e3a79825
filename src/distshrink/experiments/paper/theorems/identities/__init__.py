"""Checks of the over-shrinkage identity and of the Gaussian score as the paper prints it."""
