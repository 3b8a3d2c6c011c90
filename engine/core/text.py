"""Making text from files safe to show, and wording lists."""

import unicodedata
from collections.abc import Iterable, Sequence

_SPELLED = str.maketrans(
    {
        "²": "^2", "⁴": "^4", "°": " deg", "±": "+/-", "×": "x", "−": "-", "–": "-", "—": "-",
        "‘": "'", "’": "'", "“": '"', "”": '"', "φ": "phi", "θ": "theta", "δ": "delta", "µ": "u",
        "ß": "ss", "ø": "o", "Ø": "O", "æ": "ae", "Æ": "AE", "ł": "l", "Ł": "L",
    }
)  # fmt: skip
_INVISIBLE = {"Cc", "Cf", "Cs", "Zl", "Zp"}


def printable(text: str) -> str:
    """The text with control characters replaced, so that it cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(
        " " if letter in "\t\n\r" else "?" if unicodedata.category(letter) in _INVISIBLE else letter
        for letter in text
    )


def to_ascii(text: str) -> str:
    """Printable ASCII: accents dropped, common symbols spelled out, the rest `?`."""
    text = printable(text)
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFKD", text.translate(_SPELLED))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return bare.encode("ascii", "replace").decode()


def shorten(text: str, width: int) -> str:
    """The text, ending in `..` if it had to be cut to `width`."""
    return text if len(text) <= width else (text[: max(0, width - 2)] + "..")[: max(0, width)]


def counted(count: int, noun: str) -> str:
    """`1 trace`, `3 traces`."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], most: int = 6, separator: str = ", ") -> str:
    """The first few items, and how many more there are."""
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return separator.join(items[:most]) + more


def ranges(numbers: Iterable[int], most: int = 12) -> str:
    """Whole numbers as runs: `1-4, 7`."""
    runs: list[list[int]] = []
    for number in sorted({int(number) for number in numbers}):
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return listed([str(first) if first == last else f"{first}-{last}" for first, last in runs], most)
