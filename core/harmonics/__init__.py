"""Spherical harmonic analysis of a field measured on great circles (NOLTR 73-191)."""
