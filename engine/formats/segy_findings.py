"""What to tell the user about a damaged or mislabelled SEG-Y or SU file."""

from collections.abc import Iterator, Sequence

from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.text import ranges
from seisdeck.engine.formats.sample_check import Suspicion
from seisdeck.engine.formats.trace_layout import WRAP, Layout

_TYPE_WORDS = {"ibm": "IBM float", "f": "IEEE float", "i": "integer", "u": "unsigned integer"}
_FORMAT_WORDS = {"ibm": "IBM floats", "ieee": "IEEE floats", "int32": "32-bit integers"}
_COPY_AGAIN = "Copy the file again from the recorder, if it is whole there."


def type_words(layout: Layout) -> str:
    return f"{8 * layout.sample_bytes}-bit {_TYPE_WORDS[layout.sample_type[:-1]]}"


def damage_findings(name: str, layout: Layout, garbled: Sequence[int]) -> Iterator[Finding]:
    """What is missing from the file, and what was passed over. `garbled` are rows, from 0."""
    count, place = len(layout.lengths), Place(name)
    promised = layout.binary(3513, "Q") if layout.revision == 2 else 0
    if layout.tail == "cut" or count < promised < 2**32:
        kept = f"its {count} whole traces are read" if count != 1 else "its one whole trace is read"
        lost = f"trace {count + 1} has only {layout.spare_bytes} bytes" if layout.tail == "cut" else ""
        listed = f"the file header lists {promised} traces" if promised > count else ""
        message = f"{name} is cut short: {', and '.join(filter(None, (lost, listed)))}; {kept}"
        advice = f"Any later traces are missing. {_COPY_AGAIN}"
        yield Finding("warning", message, advice, place, "files are cut short")
    if layout.tail == "padding":
        message = f"{name}: padding after trace {count} is passed over ({layout.spare_bytes} B)"
        yield Finding("info", message, "", place, "files end in padding")
    if layout.tail == "unknown":
        message = f"{name}: the {layout.spare_bytes} bytes after trace {count} are no trace, and are not read"
        yield Finding("warning", message, _COPY_AGAIN, place, "files end in bytes that are no trace")
    if layout.gaps:
        where = ranges(sorted({gap + 1 for gap in layout.gaps}))
        message = f"{name}: damaged bytes before trace {where} are passed over, and traces may be lost there"
        advice = f"Later channel numbers may be too low: check the geometry. {_COPY_AGAIN}"
        yield Finding("warning", message, advice, place, "files are damaged in the middle")
    if garbled:
        message = f"{name}: the header of trace {ranges([row + 1 for row in garbled])} is garbled"
        advice = "Such a trace is left out: it is muted, and keeps its place among its neighbours."
        yield Finding("warning", message, advice, Place(name, garbled[0] + 1))
    if count and layout.lengths[0] >= WRAP and layout.revision != 2 and not layout.passcal:
        true = int(layout.lengths[0])
        message = f"{name}: the headers count {true % WRAP} samples, but the traces are {true} long"
        yield Finding("info", message, f"The count wrapped at {WRAP}; all samples are read.", place)


def mislabelled(name: str, layout: Layout, suspicion: Suspicion) -> Finding:
    """The warning for samples that are read as labelled, but look like something else."""
    message = (
        f"{name}: the samples are read as {type_words(layout)}s, but look like "
        f"{_FORMAT_WORDS[suspicion.sample_format]} ({suspicion.reason})"
    )
    advice = (
        "If so, amplitudes and waveforms are wrong: "
        f"compare them with --set data.sample_format={suspicion.sample_format}."
    )
    fix = (f"data.sample_format={suspicion.sample_format}",)
    return Finding(
        "warning", message, advice, Place(name), "files seem to misname their sample format", fix=fix
    )


def read_as_integers(name: str, layout: Layout) -> Finding:
    """The warning for a file that is laid out as SU is, but does not hold SU's floats."""
    sign = "its header is PASSCAL's" if layout.passcal else "its samples make no sense as floats"
    message = f"{name} looks like SU, but {sign}: the samples are read as {type_words(layout)}s"
    advice = "Set data.sample_format to confirm or change that."
    fix = (f"data.sample_format=int{8 * layout.sample_bytes}",)
    return Finding("warning", message, advice, Place(name), "files look like SU but hold integers", fix=fix)
