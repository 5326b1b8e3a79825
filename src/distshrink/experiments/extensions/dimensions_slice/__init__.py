"""One setting of the study of dimensions, small enough for every run: each seed's errors."""
