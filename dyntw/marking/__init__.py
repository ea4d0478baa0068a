"""Looking for a small graph on which a program is wrong."""

from dyntw.marking.difference import Difference
from dyntw.marking.search import Verdict, compare, examine

__all__ = ["Difference", "Verdict", "compare", "examine"]
