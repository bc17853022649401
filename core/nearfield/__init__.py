"""Dipole moments from turntable measurements (GSFC near-field analysis)."""
