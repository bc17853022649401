"""Fields and forces of straight-wire coils (NASA CR-1955)."""
