"""The open file: opening, saving, and keeping unsaved edits."""
