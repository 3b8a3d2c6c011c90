"""A PNG as the escape codes of kitty's graphics protocol, or as Sixel."""

import base64
import io
import re

import numpy as np

from seisdeck.engine.core.arrays import Array

_CHUNK = 4096  # bytes of base64: the most that kitty's protocol allows in one escape code
_BAND = 6  # pixels in a sixel
_RUN = re.compile(rb"(.)\1{3,}")


def as_kitty(png: bytes) -> bytes:
    """Transmit and show at the cursor. With no image id, the terminal sends no reply."""
    text = base64.standard_b64encode(png)
    return b"".join(
        b"\x1b_G%sm=%d;%s\x1b\\"
        % (b"" if at else b"a=T,f=100,", at + _CHUNK < len(text), text[at : at + _CHUNK])
        for at in range(0, len(text), _CHUNK)
    )


def as_sixel(png: bytes, colours: int) -> bytes:
    """The picture in at most `colours` colours, with square pixels."""
    from PIL import Image

    # An octree keeps a thin coloured line, which a cut by population would lose among the greys.
    image = Image.open(io.BytesIO(png)).convert("RGB").quantize(colours, Image.Quantize.FASTOCTREE)
    pixels, palette = np.asarray(image), np.reshape(image.getpalette() or [], (-1, 3))
    parts = [b'\x1bP0;1;0q"1;1;%d;%d' % image.size]
    for number in np.unique(pixels).tolist():
        parts.append(b"#%d;2;%d;%d;%d" % (number, *np.rint(palette[number] / 2.55)))  # in per cent
    bands = (_band(pixels[top : top + _BAND]) for top in range(0, len(pixels), _BAND))
    return b"".join([*parts, b"-".join(bands), b"\x1b\\"])


def _band(pixels: Array) -> bytes:
    """Up to six rows, in one pass for each colour. A character is 63 plus a bit a row, the top one lowest."""
    bits, passes = 1 << np.arange(len(pixels)), []
    for number in np.unique(pixels).tolist():
        row = (63 + bits @ (pixels == number)).astype(np.uint8).tobytes().rstrip(b"?")
        passes.append(b"#%d" % number + _RUN.sub(lambda run: b"!%d%s" % (len(run[0]), run[1]), row))
    return b"$".join(passes)
