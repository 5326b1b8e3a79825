"""A few records of each unit as its readings, and the mean of them all as its truth. real_data measures it."""
