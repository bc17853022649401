"""Comparing a printout with an original, figure by figure and word by word."""

from .comparison import Comparison, Difference, compare
from .errata import Erratum, read_errata
from .printout_file import read_printout

__all__ = ["Comparison", "Difference", "Erratum", "compare", "read_errata", "read_printout"]
