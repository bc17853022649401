"""Coils of wires and circles, in metres, amperes and tesla."""
