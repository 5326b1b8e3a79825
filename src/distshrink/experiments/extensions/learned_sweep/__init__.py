"""The four signals over a grid of η: three metrics and their floors, with exact and learned scores."""
