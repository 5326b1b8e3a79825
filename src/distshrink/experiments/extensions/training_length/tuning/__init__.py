"""The remedies' strengths, tried on development signals."""
