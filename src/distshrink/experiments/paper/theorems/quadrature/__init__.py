"""Errors without sampling error, by float64 quadrature, for the studies of the theorems."""
