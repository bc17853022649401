"""Asking "what if" of a deck: changing its fields by name, and running it over many values."""
