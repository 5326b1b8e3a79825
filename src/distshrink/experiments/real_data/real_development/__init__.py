"""The development part of both studies on real data, alone. Settings are chosen on these tables."""
