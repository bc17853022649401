"""Cards and printout pieces that the programs of one report share."""
