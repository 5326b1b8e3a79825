"""The comparison on one column. The comparison study measures it."""
