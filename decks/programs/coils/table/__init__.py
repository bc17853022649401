"""TABLE."""
