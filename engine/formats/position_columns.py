"""Which columns of a table place its shots and geophones, by the meaning of their headings."""

import re
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.geometry.checks import numbering_findings
from seisdeck.engine.core.geometry.stations import Stations, span, unknown
from seisdeck.engine.core.text import listed
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.cells import key_of
from seisdeck.engine.formats.table_reader import Sheet

FILE, CHANNEL = ("file", "filename", "record"), ("channel", "trace", "chan")
HEADINGS = (
    *FILE, *CHANNEL, "source_x", "shot_x", "source", "shot", "sx", "shot position", "source position",
    "receiver_x", "geophone_x", "receiver", "geophone", "gx", "rx", "geophone position", "receiver position",
)  # fmt: skip
_ENDS = {"source": "source|shot|shotpoint|src|sp", "receiver": "receiver|geophone|geo|rec|recv|rcv"}
_LETTERS = {"source": "s", "receiver": "[gr]"}
_QUANTITIES = {
    "x": "x|xcoord|xcoordinate|xposition|xpos|coordx|easting|east|e|utmx|utme",
    "y": "y|ycoord|ycoordinate|yposition|ypos|coordy|northing|north|n|utmy|utmn",
    "z": "z|elevation|elev|height|altitude|alt|rl",
    "position": "position|pos|location|loc|chainage",
    "station": "station|stationnumber|stationno|stn|sta|number|no|nr|num|id|index|peg|flag",
    "degrees": "lat|latitude|lon|long|longitude",
}
# The names that stand alone over either a length or a station number.
_BARE = {"source": "source|shot|shotpoint|sp", "receiver": "receiver|geophone"}


@dataclass(frozen=True)
class Located:
    """A table's stations, and the columns, counted from 0, that gave x."""

    source: Stations
    receiver: Stations
    columns: tuple[int, int]


def meaning(sheet: Sheet, quantity: str, end: str = "") -> list[int]:
    """The columns that give a quantity for one `end`, or whose headings name no end."""
    words = _QUANTITIES[quantity]
    pattern = f"({_ENDS[end]})({words})|({words})(of)?({_ENDS[end]})" if end else words
    if end and quantity in "xyz":
        short = "(z|elev)" if quantity == "z" else quantity
        pattern += f"|{_LETTERS[end]}{short}|{quantity}{_LETTERS[end]}"
    return [column for column, name in enumerate(sheet.names) if re.fullmatch(pattern, key_of(name))]


def read_stations(sheet: Sheet, units: Units) -> Located:
    """Both ends of each row. Any choice between columns is added to the sheet's findings."""
    (source, shot_columns), (receiver, columns) = (_end(sheet, end, units) for end in _ENDS)
    for end, other, own, column in (
        ("geophones", "shots", receiver, shot_columns[1]),
        ("shots", "geophones", source, columns[1]),
    ):
        if column is None and (span(own.y) > 0 if own is receiver else own.y.any()):
            fix = "Give both source_y and receiver_y, or head that column z if it is an elevation."
            raise SeisdeckError(
                f"the {end} have a y coordinate, but the {other} have none", fix, file=sheet.path
            )
    if columns[1] is not None and shot_columns[1] is None:
        source = Stations(source.x, receiver.y, source.z)
    taken = [column for column in (*shot_columns, *columns) if column is not None]
    rivals = {
        column
        for end in (*_ENDS, "")
        for column in (
            *(one for kind in ("x", "position", "station") for one in meaning(sheet, kind, end)),
            *_bare(sheet, end),
        )
    } - set(taken)
    mapped = span(receiver.y) > 0
    if rivals or mapped:
        names = [[f"'{sheet.names[column]}'" for column in sorted(some)] for some in (taken, rivals)]
        what = "map coordinates" if mapped else "positions"
        message = f"{sheet.path.name}: {what} are taken from {listed(names[0])}"
        message += f", and not from {listed(names[1])}" * bool(rivals)
        advice = "If y is an elevation, head it z." if mapped and np.isnan(receiver.z).all() else ""
        sheet.findings.append(Finding("info", message, advice, Place(sheet.path.name)))
    vague = columns[0] not in meaning(sheet, "x", "receiver") and not sheet.units[columns[0]]
    sheet.findings.extend(numbering_findings(receiver, sheet.path.name, vague))
    return Located(source, receiver, (shot_columns[0], columns[0]))


def _end(sheet: Sheet, end: str, units: Units) -> tuple[Stations, tuple[int, int | None]]:
    def only(quantity: str) -> int | None:
        found = meaning(sheet, quantity, end) or (meaning(sheet, quantity) if end == "receiver" else [])
        # The heading that the manual gives always wins.
        found = [one for one in found if key_of(sheet.names[one]) == end + quantity] or found
        if len(found) > 1 and any(sheet.texts(one) != sheet.texts(found[0]) for one in found):
            first, second = (f"column {one + 1} ('{sheet.names[one]}')" for one in found[:2])
            cause = f"both {first} and {second} could be the {end}'s {quantity}"
            raise SeisdeckError(cause, "Rename or remove one.", file=sheet.path)
        return found[0] if found else None

    x, y, z = only("x"), only("y"), only("z")
    if y is not None and not any(sheet.texts(y)):
        y = None
    if x is None:
        x, y = next((one for one in (only("position"), *_bare(sheet, end)) if one is not None), None), None
    if x is None:
        raise _lacking(sheet, end)
    north = np.zeros(len(sheet)) if y is None else sheet.lengths(y, units)
    heights = unknown(len(sheet)) if z is None else sheet.lengths(z, units, blanks=True)
    return Stations(sheet.lengths(x, units), north, heights), (x, y)


def _bare(sheet: Sheet, end: str) -> list[int]:
    return [
        column for column, name in enumerate(sheet.names) if end and re.fullmatch(_BARE[end], key_of(name))
    ]


def _lacking(sheet: Sheet, end: str) -> SeisdeckError:
    for quantity, what in (("station", "station numbers"), ("degrees", "degrees")):
        for column in meaning(sheet, quantity, end):
            cause = f"'{sheet.names[column]}' holds {what}, which are not distances"
            return SeisdeckError(cause, f"Add a column of lengths, headed '{end}_x'.", file=sheet.path)
    cause = f"there is no column '{end}_x' (the headings are: {listed(sheet.names, 12)})"
    return SeisdeckError(cause, f"Head that column '{end}_x'.", file=sheet.path)
