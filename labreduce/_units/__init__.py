"""Typed numbers and units, to SI."""

from labreduce._units.measures import DIMENSIONS, Unit, find_unit, is_unit
from labreduce._units.numerals import Numeral, parse_numeral

__all__ = ["DIMENSIONS", "Numeral", "Unit", "find_unit", "is_unit", "parse_numeral"]
