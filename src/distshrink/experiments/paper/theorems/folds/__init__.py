"""The η at which each map stops being monotone; empty if it never does in the range searched."""
