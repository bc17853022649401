"""DESIGN."""
