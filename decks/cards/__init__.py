"""Reading a deck's cards into a map of their fields, and writing values back."""
