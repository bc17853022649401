"""Running a deck, and the views of its result."""
