"""Mean squared error for each point beside the error in distribution."""
