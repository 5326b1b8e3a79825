"""What X may be. Each folder is a family of laws, whose fit gives a `Law` or only a `Map`: see `protocols.py`."""
