"""Comparing a printout with an original, figure by figure and word by word."""

from .comparison import compare as compare
from .errata import Erratum as Erratum
from .errata import read_errata as read_errata
from .findings import Comparison as Comparison
from .findings import Difference as Difference
from .printout_file import read_printout as read_printout
