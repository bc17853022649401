"""Edits of a deck that go beyond one value: members of its groups, and the fixes of its problems."""
