"""Each column's true value, predicted linearly from the other readings of its row."""
