"""The error study of an SA5024 deck."""
