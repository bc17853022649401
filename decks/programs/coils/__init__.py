"""The programs of NASA CR-1955, and what they share."""
