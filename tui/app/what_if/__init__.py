"""Sweeping a field, and the history of a deck's runs."""
