"""The rates of the theorems, their universality, and where they fail."""
