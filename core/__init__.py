"""Physics on NumPy arrays: no cards, no text, no files."""
