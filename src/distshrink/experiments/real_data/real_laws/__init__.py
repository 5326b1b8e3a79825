"""Real columns and tables as the truth, with noise added. real_data measures it."""
