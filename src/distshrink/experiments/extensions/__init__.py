"""Our own questions about the paper's maps."""
