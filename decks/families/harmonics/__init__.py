"""What the programs of NOLTR 73-191 share."""
