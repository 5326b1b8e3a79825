"""New methods, joined to the stored rows of the comparison and of the studies on real data, and ranked among them."""
