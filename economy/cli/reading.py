"""The options that say how to read a table, where its file leaves that in doubt."""

import argparse
from typing import Any


def add_reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the table (needed only where the file leaves it in doubt)")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    group.add_argument("--day-first", action="store_true", default=None, help="01/02/1980 is in February")
    group.add_argument("--month-first", action="store_false", dest="day_first", default=None, help="it is in January")
    group.add_argument("--encoding", metavar="NAME", help="of text that is not Unicode, such as cp1250")
    group.add_argument("--fill-gaps", action="store_true", help="read dates that have no row as missing values")


def reading_of(options: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments of `read_table`."""
    return {name: getattr(options, name) for name in ("sheet", "decimal", "day_first", "encoding", "fill_gaps")}
