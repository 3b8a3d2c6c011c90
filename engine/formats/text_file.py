"""Text files in whatever encoding and line ends they were saved with."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from seisdeck.engine.core import limits
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.formats.sps import refuse_sps
from seisdeck.engine.formats.trace_file import read_head

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp850", "mac_roman", "cp932", "gb18030"]


@dataclass(frozen=True)
class Text:
    """A file's text with `\\n` line ends, and a finding if its encoding had to be guessed."""

    content: str
    findings: tuple[Finding, ...] = ()

    @property
    def lines(self) -> list[str]:
        return self.content.split("\n")


def looks_like_text(head: bytes) -> bool:
    """Whether the first bytes of a file read as text in some encoding."""
    text = head.decode(_unicode_form(head) or "latin-1", "ignore").rstrip("\0\x1a")
    controls = len(re.findall(r"[\x01-\x08\x0e-\x1a\x1c-\x1f]", text))
    return bool(text) and "\0" not in text and controls <= 2 + len(text) // 20


def read_text(path: Path) -> Text:
    if not looks_like_text(head := read_head(path, 8192)):
        raise SeisdeckError("is not a text file", "Check the name, or save it as CSV or text.", file=path)
    refuse_sps(path, head)
    limits.TEXT_BYTES.check(path.stat().st_size, path)
    return decode(path.read_bytes(), path)


def decode(content: bytes, path: Path) -> Text:
    findings: tuple[Finding, ...] = ()
    form = _unicode_form(content)
    try:
        text = content.decode(form or "utf-8")
    except UnicodeDecodeError as error:
        if form:
            cause = f"the {form.upper().removesuffix('-SIG')} text is damaged or cut short"
            raise SeisdeckError(cause, "Save it again.", file=path, place=f"byte {error.start + 1}") from None
        page = _code_page(content)
        text = content.decode(page, "replace")
        message = f"{path.name} is not UTF-8, and was read as {page}"
        advice = "Numbers are not affected; if names look wrong, save it as UTF-8."
        findings = (Finding("info", message, advice, Place(path.name)),)
    return Text(re.sub(r"\r\r?\n|\r", "\n", text.replace("\ufeff", "").rstrip("\0\x1a")), findings)


def _unicode_form(content: bytes) -> str | None:
    for mark, form in _MARKS:
        if content.startswith(mark):
            return form
    # UTF-16 with no mark: in a mostly Latin text every other byte is zero.
    even, odd = content[:400:2], content[1:400:2]
    for high, low, form in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.7 * len(high) and low.count(0) <= 0.02 * len(low):
            return form
    return None


def _code_page(content: bytes) -> str:
    """The Western page where it reads sensibly: a few accents are too little to judge by."""
    western = content.decode("cp1252", "replace")
    if "\ufffd" not in western and not re.search(r"[^\x00-\x7f]{3}", western):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(word for word in re.split(rb"[\s,;]+", content[:200_000]) if not word.isascii())
    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "latin-1"
