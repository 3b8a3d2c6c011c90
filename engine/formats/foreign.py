"""Trace formats that seisdeck knows but does not read. Each refusal says how to convert the file."""

import re
import struct
from pathlib import Path

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.formats.registry import Claim, Evidence, trace_format

_BY_OBSPY = (
    "Convert it with ObsPy: read the record's files into one stream, cut it to start at the shot, "
    "make the samples float32, and call stream.write('shot.sgy', format='SEGY')."
)
_SEGD_FORMATS = re.compile("[08]0(15|22|24|36|38|42|44|48|58|80)")
_SEGD_LABEL = re.compile(rb"[ 0-9]{4}SD[0-9]\.[0-9](RECORD|FIXREC)")
_SEED_START = re.compile(rb"[0-9 \0]{6}[DRQM][ \0][ -~\0]{12}")
_SEED_VOLUME = re.compile(rb"[0-9]{6}V (005|008|010)")
_SAC_HEADER_BYTES = 632


def _refused(path: Path, name: str, evidence: Evidence, fix: str) -> Claim:
    return Claim.refused(evidence, SeisdeckError(f"is {name}, which seisdeck does not read", fix, file=path))


@trace_format("SEG-D", ".segd", ".sgd", readable=False)
def recognise_segd(path: Path, head: bytes) -> Claim | None:
    """A tape label, or a general header: file number, format code and time in binary-coded decimal."""
    fix = "Export it as SEG-Y from the recorder's software, or convert it with Seismic Unix's segdread."
    if _SEGD_LABEL.match(head):
        return _refused(path, "SEG-D", Evidence.LINKED_SIGNATURES, fix)
    digits = head[:32].hex()
    if len(digits) < 64 or not re.fullmatch("[0-9]{4}|ffff", digits[:4]):
        return None
    when = re.fullmatch("[0-9]{2}.([0-9]{3})([01][0-9]|2[0-4])[0-5][0-9][0-6][0-9]", digits[20:32])
    if _SEGD_FORMATS.fullmatch(digits[4:8]) and when and 1 <= int(when[1]) <= 366:
        return _refused(path, "SEG-D", Evidence.SIGNATURE, fix)
    return None


@trace_format("miniSEED", ".mseed", ".miniseed", readable=False)
def recognise_miniseed(path: Path, head: bytes) -> Claim | None:
    """Version 2 has a sequence number, a quality letter and a date; version 3 has `MS`, 3 and a date."""
    if len(head) < 48:
        return None
    if head[:3] == b"MS\x03" and _is_time(*struct.unpack_from("<HHBBB", head, 8)):
        fix = f"Rewrite it as version 2, with pymseed or libmseed. {_BY_OBSPY}"
        return _refused(path, "miniSEED 3", Evidence.LINKED_SIGNATURES, fix)
    if _SEED_START.match(head) and any(
        _is_time(*struct.unpack_from(f"{end}HHBBB", head, 20)) for end in "<>"
    ):
        return _refused(path, "miniSEED", Evidence.LINKED_SIGNATURES, _BY_OBSPY)
    if _SEED_VOLUME.match(head):
        return _refused(path, "a SEED volume of miniSEED records", Evidence.SIGNATURE, _BY_OBSPY)
    return None


@trace_format("SAC", ".sac", readable=False)
def recognise_sac(path: Path, head: bytes) -> Claim | None:
    """Header version 6 or 7, with a count of samples, and the mark that SAC puts in unset fields."""
    if len(head) < _SAC_HEADER_BYTES:
        return None
    for order in "<>":
        version, _, _, samples = struct.unpack_from(f"{order}4i", head, 304)
        if version in (6, 7) and samples >= 0 and -12345 in struct.unpack_from(f"{order}70f", head):
            return _refused(path, "SAC", Evidence.LINKED_SIGNATURES, _BY_OBSPY)
    return None


def _is_time(year: int, day: int, hour: int, minute: int, second: int) -> bool:
    return 1900 <= year <= 2100 and 1 <= day <= 366 and hour < 24 and minute < 60 and second <= 60
