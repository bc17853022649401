"""STORE."""
