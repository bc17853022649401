"""The programs of GE 64SD5242, and what they share."""
