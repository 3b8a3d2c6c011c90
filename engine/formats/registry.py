"""The trace formats, and the weighing of their claims to a file.

A module of this package adds a format by decorating a recogniser with `trace_format`. The
recogniser looks at a file's content and returns a `Claim`, or None. A format that can be named but
not read is `readable=False`, and returns `Claim.refused`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cache
from importlib import import_module
from pathlib import Path

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.formats.trace_file import TraceFile, read_head

HEAD_BYTES = 8192


class Evidence(IntEnum):
    """Why a file is thought to be in a format, from the likeliest to arise by chance to the least."""

    TRACE_HEADER = auto()
    """A trace header is plausible, but the traces do not fill the file."""
    FILE_HEADER = auto()
    """A file header is plausible, but the traces do not fill the file."""
    SIGNATURE = auto()
    """The file starts with the format's few identifying bytes."""
    TRACES_FIT = auto()
    """The trace headers account for every byte."""
    FILE_FITS = auto()
    """A file header and its traces account for every byte."""
    LINKED_SIGNATURES = auto()
    """One signature is followed by a pointer that leads to another."""


@dataclass(frozen=True)
class Claim:
    """A format's case for a file. `open` indexes the file, or raises the reason why it cannot."""

    evidence: Evidence
    open: Callable[[], TraceFile]

    @classmethod
    def refused(cls, evidence: Evidence, reason: SeisdeckError) -> "Claim":
        """The claim to a file that is recognised, but is damaged or is not supported."""

        def refuse() -> TraceFile:
            raise reason

        return cls(evidence, refuse)


Recogniser = Callable[[Path, bytes], Claim | None]


@dataclass(frozen=True)
class TraceFormat:
    """`recognise` takes a path and its first `HEAD_BYTES`. `rank` orders the formats in messages."""

    name: str
    suffixes: tuple[str, ...]
    recognise: Recogniser
    rank: int = 100
    readable: bool = True


_REGISTERED: dict[str, TraceFormat] = {}


def trace_format(
    name: str, *suffixes: str, rank: int = 100, readable: bool = True
) -> Callable[[Recogniser], Recogniser]:
    """Register a recogniser. `suffixes`, in lower case, are those that only this format uses."""

    def register(recognise: Recogniser) -> Recogniser:
        _REGISTERED[name] = TraceFormat(name, suffixes, recognise, rank, readable)
        return recognise

    return register


def trace_formats() -> list[TraceFormat]:
    _import_formats()
    return sorted(_REGISTERED.values(), key=lambda one: (one.rank, one.name))


def trace_suffixes() -> set[str]:
    return {suffix for one in trace_formats() for suffix in one.suffixes}


def best_claim(path: Path) -> Claim:
    """The claim with the most evidence. The suffix settles only a tie. Raises if none or several win."""
    formats, head = trace_formats(), read_head(path, HEAD_BYTES)
    claims = {one: claim for one in formats if (claim := one.recognise(path, head))}
    if not claims:
        cause = f"is not a {_either([one.name for one in formats if one.readable])} file"
        raise SeisdeckError(cause, "Check that it is the right file, or export it as SEG-Y.", file=path)
    weights = {one: (claim.evidence, path.suffix.lower() in one.suffixes) for one, claim in claims.items()}
    winners = [one for one, weight in weights.items() if weight == max(weights.values())]
    if len(winners) > 1:
        suffixes = [suffix for one in winners for suffix in one.suffixes[:1]]
        fix = f"End its name in {_either(suffixes)} to say which." if suffixes else "Export it as SEG-Y."
        raise SeisdeckError(f"could be {_either([one.name for one in winners])}", fix, file=path)
    return claims[winners[0]]


@cache
def _import_formats() -> None:
    """Most modules here read tables, and looking into one takes far less time than importing it."""
    for source in sorted(Path(__file__).parent.glob("*.py")):
        if trace_format.__name__.encode() in source.read_bytes():
            import_module(f"{__package__}.{source.stem}")


def _either(words: Sequence[str]) -> str:
    return " or ".join(filter(None, (", ".join(words[:-1]), words[-1])))
