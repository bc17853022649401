"""GOLD-N-ROD."""
