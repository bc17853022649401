"""The result of a run: its printout, values, tables and plots."""
