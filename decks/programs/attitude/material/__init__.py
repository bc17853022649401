"""The cards that give a rod's material, and what the printouts say of it."""
