"""The distances printed in Figures 1 and 2."""
