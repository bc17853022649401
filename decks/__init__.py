"""Cards in, printouts out."""
