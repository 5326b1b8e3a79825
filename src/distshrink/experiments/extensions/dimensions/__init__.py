"""The maps in many dimensions, against linear rescaling and the mixture's flow."""
