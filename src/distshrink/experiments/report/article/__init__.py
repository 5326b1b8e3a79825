"""What the article needs beyond the tables and figures of the default run."""
