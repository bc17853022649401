"""Turntable files and spin logs, from CSV cells to each probe's readings."""
