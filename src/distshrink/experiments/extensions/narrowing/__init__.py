"""The error of each map, with the exact score, as the signal narrows to two points or to a line."""
