"""What the programs for turntable measurements share."""
