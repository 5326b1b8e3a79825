"""The maps of every order in one dimension: their rates, and where more terms stop helping."""
