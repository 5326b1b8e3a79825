"""What longer training does to the maps with a learned score, and three remedies."""
