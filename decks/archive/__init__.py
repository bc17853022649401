"""Decks as they come off an archive: inside job control, indented, double spaced, or from a 026 punch."""
