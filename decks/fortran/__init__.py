"""FORTRAN's FORMAT statements and numbers, for reading and for printing."""
