"""How often the 95% intervals of `recover` hold on real columns, by noise, rows and stated bounds."""
