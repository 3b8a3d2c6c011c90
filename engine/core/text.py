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
_ALPHABETS = zip(
    "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґαβγδεζηθικλμνξοπρσςτυφχψω",
    "a b v g d e yo zh z i j k l m n o p r s t u f kh ts ch sh shch '' y ' eh yu ya i yi ye g "  # noqa: SIM905
    "a b g d e z e th i k l m n x o p r s s t y f ch ps o".split(),
    strict=True,
)
_ROMAN = {
    letter: spelling
    for small, roman in _ALPHABETS
    for letter, spelling in ((small, roman), (small.upper(), roman.capitalize()))
}
_DRAWING = range(0x2190, 0x2900)  # arrows, boxes and Braille, which name nothing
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
    """Printable ASCII: no accents, symbols spelled out, Cyrillic and Greek romanised, the rest escaped."""
    text = printable(text)
    if text.isascii():
        return text
    return "".join(map(_ascii_letter, unicodedata.normalize("NFC", text).translate(_SPELLED)))


def _ascii_letter(letter: str) -> str:
    parts = _ROMAN.get(letter) or unicodedata.normalize("NFKD", letter)
    bare = "".join(_ROMAN.get(part, part) for part in parts if not "\u0300" <= part <= "\u036f")
    if bare.isascii():
        return bare
    return "?" if ord(letter) in _DRAWING or letter == "\ufffd" else escaped(letter)


def escaped(text: str) -> str:
    """The text with each letter beyond ASCII as its code point, `<U+5317>`, so that no two are alike."""
    return "".join(letter if letter.isascii() else f"<U+{ord(letter):04X}>" for letter in printable(text))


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
