"""Comparison of printouts, figure by figure and word by word."""
