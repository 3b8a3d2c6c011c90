"""Recognising SPS, the fixed-column text of land survey positions, so that it is never read as a table."""

import re
from pathlib import Path

from seisdeck.engine.core.errors import SeisdeckError

_HEADER = re.compile(rb"H[0-9]{2}")
_VERSION = re.compile(rb"H00 ?.*SPS")
# Easting and northing are in columns 47-55 and 56-65; a relation ends with receiver numbers, by column 80.
_POINT = re.compile(rb"[RS][^,;\t]{45}[ 0-9-]{6}[0-9]\.[0-9][ 0-9-]{7}[0-9]\.[0-9][ 0-9.-]{0,15}")
_RELATION = re.compile(rb"X[^,;\t]{36}[ 0-9]{9}[^,;\t]{17}[ 0-9.]{16,17}")


def refuse_sps(path: Path, head: bytes) -> None:
    """Raise if a file that starts with `head` is an SPS file of receivers, sources or relations."""
    lines = [line.rstrip() for line in head.splitlines()[:200]]
    whole = lines[:-1] or lines
    records = [line for line in whole if line and not _HEADER.match(line)]
    fixed = records and all(_POINT.fullmatch(line) or _RELATION.fullmatch(line) for line in records)
    if fixed or _VERSION.match(head):
        fix = (
            "In a spreadsheet, import the R, S and X files as fixed-width text, and save one row for each "
            "trace (file, channel, source_x, source_y, receiver_x, receiver_y) as CSV for data.geometry."
        )
        raise SeisdeckError("is an SPS file of positions, which seisdeck does not read", fix, file=path)
