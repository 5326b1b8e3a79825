"""What is written from the tables: the claims' verdicts, the article and the results in the docs."""
