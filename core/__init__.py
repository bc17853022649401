"""Physics on NumPy arrays: no cards, no text, no files. The public API is each subpackage's `__all__`."""

__all__ = ["attitude", "coils", "harmonics", "nearfield"]
