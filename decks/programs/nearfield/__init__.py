"""The programs for turntable measurements, and what they share."""
