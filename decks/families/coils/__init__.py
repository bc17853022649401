"""What the programs of NASA CR-1955 share."""
