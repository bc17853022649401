"""PLOT."""
