"""Decks with their trusted printouts: finding the cases, verifying them, and keeping what is replaced."""
