"""What the programs of GE 64SD5242 share."""
