"""Satellite attitude with hysteresis damping (GE 64SD5242)."""
