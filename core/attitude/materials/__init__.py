"""What a rod is made of: the models of hysteresis, and their fits to measured curves."""
