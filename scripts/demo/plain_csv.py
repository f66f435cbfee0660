"""Writes a table of footprints again as plain CSV: UTF-8, commas, decimal points, one header.

Usage: plain_csv.py FROM TO, with the demo's arguments in the environment.
GDAL would read most of the other forms without a word, but not always as they were meant.
"""

import csv
import io
import os
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from decimals import check_coordinates, plain_heights
from text_file import Refusal, decode, read_bytes

SEPARATORS = ",;\t| "
GEOMETRY_COLUMNS = ("geom", "geometry", "the_geom", "wkt")

Row = tuple[int, list[str]]


def argument(name: str) -> str:
    return os.environ.get(name, "")


def note(message: str) -> None:
    print(f"{argument('FILE')}: {message}", file=sys.stderr)


def parse(lines: list[str], start: int, separator: str) -> Iterator[Row]:
    """The rows that hold anything, each with its first line."""
    reader = csv.reader(islice(lines, start, None), delimiter=separator, skipinitialspace=True, strict=True)
    line = start + 1
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells):
                yield line, cells
            line = start + reader.line_num + 1
    except csv.Error as error:
        raise Refusal(f"the quotes of line {line} do not pair up ({error}).") from error


def find_header(lines: list[str], wanted: list[str]) -> tuple[int, str]:
    """The first line, and the separator, that give all the wanted columns."""
    closest: tuple[int, list[str]] = (0, [])
    for start, line in enumerate(lines[:100]):
        for separator in SEPARATORS:
            names = [name.strip() for name in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
            is_complete = all(name in names for name in wanted)
            # A title may well have these words in it.
            if is_complete and len(names) > 1 and (separator != " " or start == 0):
                return start, separator
            lowered = {name.lower() for name in names}
            likeness = len(lowered & {*GEOMETRY_COLUMNS, *(name.lower() for name in wanted)})
            if len(names) > 1 and not is_complete and likeness > closest[0]:
                closest = (likeness, names)
    if not closest[1]:
        raise Refusal(
            f"it has no header whose separator is a comma, a semicolon, a tab, a bar or a space, and that names "
            f"{', '.join(map(repr, wanted))}. It begins with {''.join(lines[:1])[:120]!r}."
        )
    missing = ", ".join(repr(name) for name in wanted if name not in closest[1])
    raise Refusal(f"its header lacks the column {missing}. It has {', '.join(repr(name[:30]) for name in closest[1])}.")


def read_table(text: str, wanted: list[str]) -> tuple[list[str], list[Row], str]:
    lines = list(io.StringIO(text, newline=""))
    start, separator = find_header(lines, wanted)
    if any(line.strip() and not line.lower().startswith("sep=") for line in lines[:start]):
        note(f"the header is line {start + 1}. What is above it is left out.")
    given = list(parse(lines, start, separator))
    (_, header), *rows = [(line, [cell.strip() for cell in cells]) for line, cells in given]
    while not header[-1]:
        header.pop()
    if twice := [name for name in header if name and header.count(name) > 1]:
        raise Refusal(f"its header has the column {twice[0]!r} twice.")
    for line, cells in rows:
        if len(cells) < len(header) or any(cells[len(header) :]):
            raise Refusal(
                f"line {line} has {len(cells)} fields, and the header {len(header)}, with the separator {separator!r}. "
                "A value that holds the separator, such as a decimal comma or WKT, needs double quotes."
            )
        del cells[len(header) :]
    if argument("UNIT"):
        at = header.index(argument("UNIT"))
        if padded := [line for line, cells in given[1:] if cells[at] != cells[at].strip()]:
            note(f"spaces around the names of units are left out, first on line {padded[0]}.")
    # Files that were joined repeat their header.
    rows = [(line, cells) for line, cells in rows if [cells[0].lstrip("\ufeff"), *cells[1:]] != header]
    if not rows:
        raise Refusal("it has a header, and no rows.")
    return header, rows, separator


def geometry_column(header: list[str]) -> int:
    names = [argument("GEOM")] if argument("GEOM") else [name for name in header if name.lower() in GEOMETRY_COLUMNS]
    if len(names) != 1:
        raise Refusal(f"name the column of the footprints with GEOM=. It has {', '.join(map(repr, header))}.")
    return header.index(names[0])


def main(source: str, target: Path) -> None:
    csv.field_size_limit(sys.maxsize)
    data, projection = read_bytes(source, argument("LAYER"))
    wanted = [argument(name) for name in ("UNIT", "BOTTOM", "TOP", "HEIGHT", "GEOM") if argument(name)]
    text = decode(data, argument("ENCODING"))
    if not argument("TOP") + argument("HEIGHT"):
        raise Refusal(f"name the column with the heights: TOP= or HEIGHT=. It begins with {text[:200]!r}.")
    header, rows, separator = read_table(text, wanted)

    columns = [header.index(argument(name)) for name in ("BOTTOM", "TOP", "HEIGHT") if argument(name)]
    places = [(line, cells, column) for line, cells in rows for column in columns]
    heights = plain_heights([(line, cells[column]) for line, cells, column in places], separator, argument("DECIMAL"))
    for (_, cells, column), height in zip(places, heights, strict=True):
        cells[column] = height
    geometry = geometry_column(header)
    for line, cells in rows:
        check_coordinates(line, cells[geometry])

    # GDAL takes these for geometry, whatever it is told.
    for column, name in enumerate(header):
        if column != geometry and name.upper().startswith(("WKT", "_WKT")):
            header[column] = f"other_{name}"

    with target.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows([header, *(cells for _, cells in rows)])
    if projection:
        target.with_suffix(".prj").write_bytes(projection)


if __name__ == "__main__":
    try:
        main(sys.argv[1], Path(sys.argv[2]))
    except Refusal as refusal:
        note(str(refusal))
        sys.exit(1)
