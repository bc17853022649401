"""The programs of NOLTR 73-191, and what they share."""
