"""Drawing the plots of a result."""
