"""The numbers behind Figure 3: sampled, in closed form, and the sampling floor."""
