"""FIELD."""
